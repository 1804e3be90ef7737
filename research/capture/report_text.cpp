#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"
#include "research/capture/reprojection.hpp"

namespace terpsi::capture {
namespace {

std::string agreement_cells(const Agreement& keypoints, const Agreement& body) {
  if (keypoints.detections == 0) return fmt::format("{:>11}{:>10}{:>11}", "-", "-", "-");
  return fmt::format("{:8.1f} px{:8.1f} %{:8.1f} px", keypoints.mpjpe, 100 * keypoints.pckh, body.mpjpe);
}

Json agreement_fields(const Agreement& keypoints, const Agreement& body) {
  return {{"detections", keypoints.detections},
          {"mpjpe_2d", keypoints.mpjpe},
          {"pckh", keypoints.pckh},
          {"body_mpjpe_2d", body.mpjpe},
          {"body_pckh", body.pckh}};
}

void add_view_warnings(const ViewReport& view, std::vector<std::string>& warnings) {
  const auto warn = [&](const std::string& what) {
    warnings.push_back(fmt::format("view '{}' {}", excerpt(view.name), what));
  };
  if (view.keypoints.detections == 0) return warn("has no keypoint with a confidence above 0.5");
  if (view.keypoints.pckh < 0.8)
    warn(fmt::format(
        "agrees in only {:.0f} % of its keypoints; check its camera, its start and who it follows",
        100 * view.keypoints.pckh));
  if (view.turned > 20 || std::abs(std::log(view.zoom)) > 0.25)
    warn(fmt::format(
        "had to be turned by {:.0f} degrees and zoomed by {:+.0f} %; check that it has the right camera",
        view.turned, 100 * (view.zoom - 1)));
  if (std::abs(view.lag) > 3)
    warn(fmt::format("starts {:.0f} frames {} than the motion, and was moved into step", std::abs(view.lag),
                     view.lag > 0 ? "later" : "earlier"));
  if (view.swapped > 0.5)
    warn("had left and right swapped; if its video is a mirror image, flip that and detect again");
}

}  // namespace

bool is_failure(const ReprojectionReport& report) {
  constexpr double kNoBodyMetres = 0.08;
  return report.keypoints.pckh < 0.7 || report.fit_error > kNoBodyMetres;
}

std::vector<std::string> warnings_about(const ReprojectionReport& report) {
  std::vector<std::string> warnings;
  for (const ViewReport& view : report.views) add_view_warnings(view, warnings);
  if (report.views.size() == 2)
    warnings.emplace_back("two views can agree on a wrong place; a third is much safer");
  if (report.crossing < 35)
    warnings.push_back(fmt::format(
        "the cameras look along one line to within {:.0f} degrees, so depth is poor; put one to the side",
        report.crossing));
  if (report.unseen > 0.05)
    warnings.push_back(
        fmt::format("no two views agree on {:.0f} % of the limbs' keypoints, which are guessed from the "
                    "frames around them",
                    100 * report.unseen));
  if (const auto [from, to] = report.longest_gap; to - from > 0.3)
    warnings.push_back(fmt::format(
        "the dancer is out of sight from {:.1f} to {:.1f} s, and the motion there is not the dance", from,
        to));
  return warnings;
}

std::string as_table(const ReprojectionReport& report) {
  std::size_t width = 4;
  for (const ViewReport& view : report.views) width = std::max(width, count_characters(excerpt(view.name)));
  std::string table =
      fmt::format("{:<{}}{:>11}{:>10}{:>11}{:>10}{:>12}{:>9}{:>9}{:>9}\n", "view", width, "MPJPE-2D",
                  "PCKh@0.5", "on body", "swapped", "lag, frames", "turned", "moved", "zoom");
  for (const ViewReport& view : report.views) {
    table += fmt::format("{:<{}}{}{:8.1f} %{:+12.2f}{:8.1f}°{:6.0f} cm{:+7.1f} %\n", excerpt(view.name),
                         width, agreement_cells(view.keypoints, view.body), 100 * view.swapped, view.lag,
                         view.turned, 100 * view.moved, 100 * (view.zoom - 1));
  }
  return table + fmt::format("{:<{}}{}\n", "all", width, agreement_cells(report.keypoints, report.body));
}

Json as_json(const ReprojectionReport& report) {
  Json whole = agreement_fields(report.keypoints, report.body);
  whole.update({{"unseen", report.unseen},
                {"longest_gap", report.longest_gap},
                {"crossing", report.crossing},
                {"fit_error", report.fit_error},
                {"scale", report.scale},
                {"warnings", warnings_about(report)}});
  for (const ViewReport& view : report.views) {
    Json entry = agreement_fields(view.keypoints, view.body);
    entry.update({{"name", view.name},
                  {"swapped", view.swapped},
                  {"lag", view.lag},
                  {"turned", view.turned},
                  {"moved", view.moved},
                  {"zoom", view.zoom}});
    whole["views"].push_back(std::move(entry));
  }
  return whole;
}

}  // namespace terpsi::capture

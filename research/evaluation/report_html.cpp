#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"
#include "core/motion/skeleton/joint_track.hpp"
#include "research/evaluation/catalogue.hpp"
#include "research/evaluation/report.hpp"

namespace terpsi {
namespace {

constexpr std::string_view kPageHead = R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>terpsi: scores</title>
<style>
:root { color-scheme: light dark; --faint: #8884; --dim: #777; --curve: #2a78c8; --beat: #d9822b; }
body { font: 14px/1.45 system-ui, sans-serif; margin: 2em auto; max-width: 84em; padding: 0 1.5em; }
h1, li, .name { overflow-wrap: anywhere; }
h1 { font-size: 1.35em; }
h2 { font-size: 1.15em; margin-top: 2em; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .2em .7em .2em 0; text-align: left; }
.scores td { border-top: 1px solid var(--faint); }
.scores td, .scores th { padding-right: 1.5em; }
.scores .group { padding-top: 1em; }
.number { text-align: right; }
.dim { color: var(--dim); font-weight: normal; }
.wide { overflow-x: auto; }
.notice { border-left: 4px solid var(--beat); padding: .1em 1em .1em 2em; }
.clips { width: 100%; font-size: 12px; }
.clips thead th { position: sticky; top: 0; background: Canvas; vertical-align: bottom; }
.clips tbody { border-top: 1px solid var(--faint); }
.clips .name { font-size: 14px; padding-top: .7em; }
.clips .wide { width: 0; min-width: 100%; }
svg { display: block; }
svg text { font-size: 10px; fill: var(--dim); }
.speed { fill: none; stroke: var(--curve); stroke-width: 1.4; }
.music { stroke: var(--beat); }
.dips { stroke: CanvasText; stroke-width: 5; stroke-linecap: round; }
</style>
)";

std::string escaped(std::string_view text) {
  std::string html;
  for (const char letter : printable(text)) {
    const bool is_markup = std::string_view("&<>\"'").find(letter) != std::string_view::npos;
    html += is_markup ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return html;
}

std::string html_list(std::string_view heading, const std::vector<std::string>& items,
                      std::string_view style) {
  if (items.empty()) return "";
  std::string html = fmt::format("<h2>{}</h2>\n<ul class=\"{}\">\n", heading, style);
  for (const std::string& item : items) html += fmt::format("<li>{}</li>\n", escaped(item));
  return html + "</ul>\n";
}

std::string scores_html(const Evaluation& result) {
  std::string html = fmt::format(
      R"(<div class="wide"><table class="scores"><tr><th><th class="number">Score<th>95 % interval<th class="number">{}<th class="number">Clips<th>Better<th>Meaning)",
      result.reference_scores.empty() ? "" : "Reference");
  std::string_view group;
  for (const auto& [entry, value, interval, reference, count] : evaluation::score_cells(result)) {
    if (std::exchange(group, entry->group) != entry->group)
      html += fmt::format(R"(<tr><th class="group" colspan="7">{})", escaped(group));
    html += fmt::format(
        R"(<tr><td>{}<td class="number"><b>{}</b><td>{}<td class="number">{}<td class="number">{}<td>{}<td class="dim">{})"
        "\n",
        entry->key, value, interval, reference, count, entry->better, escaped(entry->meaning));
  }
  return html + "</table></div>\n";
}

/// Every clip has the same scale in time, so a long one scrolls.
std::string speed_svg(const ScoredClip& clip) {
  constexpr double kPixelsPerSecond = 56;
  constexpr double kHeight = 64;
  const double top = std::max(0.5, 1.1 * quantile(clip.speed, 0.995));
  const auto point = [&](double seconds) {
    const Index frame =
        std::clamp(nearest_index(seconds * metrics::kScoringFps), Index{0}, clip.speed.size() - 1);
    return fmt::format("{:.1f} {:.1f}", seconds * kPixelsPerSecond,
                       kHeight * (1 - std::min(1.0, clip.speed[frame] / top)));
  };
  const double seconds = static_cast<double>(clip.speed.size()) / metrics::kScoringFps;
  std::string curve;
  std::string beats;
  std::string dips;
  std::string labels;
  for (const double time : steps(0, 2 / metrics::kScoringFps, clip.speed.size() / 2))
    curve += point(time) + ' ';
  for (const double time : clip.music_beats)
    beats += fmt::format("M{:.1f} 0v{}", time * kPixelsPerSecond, kHeight);
  for (const double time : clip.motion_beats) dips += fmt::format("M{}h0", point(time));
  for (int second = 0; second + 0.5 < seconds; second += 2)
    labels += fmt::format(R"(<text x="{}" y="{}">{}</text>)", second * kPixelsPerSecond, kHeight + 12,
                          format_time(second));
  return fmt::format(
      R"(<svg role="img" aria-label="Speed against the beats" width="{:.0f}" height="{}"><path class="music" d="{}"/><polyline class="speed" points="{}"/><path class="dips" d="{}"/>{}<text x="{:.0f}" y="9">{:.1f} m/s</text></svg>)",
      seconds * kPixelsPerSecond + 50, kHeight + 16, beats, curve, dips, labels,
      seconds * kPixelsPerSecond + 6, top);
}

std::string clips_html(const Evaluation& result) {
  auto columns = evaluation::clip_columns(result);
  // The page is only so wide, and these nearly repeat their neighbours.
  std::erase_if(columns, [](const auto& column) {
    return std::ranges::count(split("beat_align_music beat_align_motion pff_auc pff_per_frame "
                                    "pff_auc_per_frame mpd_10 mpd_20"),
                              column.key) > 0;
  });
  if (columns.empty()) return "";
  std::string html = "<h2>Clips</h2>\n";
  if (!result.protocol.empty())
    html +=
        "<p class=\"dim\">The curve is the joints' mean speed. Dots are its dips, the motion's beats. "
        "Upright lines are the music's beats.</p>\n";
  html += R"(<table class="clips"><thead><tr>)";
  for (const auto& column : columns) {
    std::string heading = column.key;
    std::ranges::replace(heading, '_', ' ');
    html += fmt::format(R"(<th title="{}">{})", escaped(column.meaning), heading);
  }
  for (const ScoredClip& clip : result.clips) {
    html += fmt::format(
        "\n"
        R"(<tbody><tr><th class="name" colspan="{}">{} <span class="dim">{}</span><tr>)",
        columns.size(), escaped(clip.name), escaped(clip.note));
    for (const auto& column : columns)
      html += "<td>" +
              (clip.values.contains(column.key) ? evaluation::short_number(clip.values.at(column.key)) : "–");
    if (clip.speed.size() > 0)
      html +=
          fmt::format(R"(<tr><td colspan="{}"><div class="wide">{}</div>)", columns.size(), speed_svg(clip));
  }
  return html + "\n</table>\n";
}

}  // namespace

std::string report_html(const Evaluation& evaluation) {
  std::vector<std::string> left_out;
  left_out.reserve(evaluation.left_out.size());
  for (const auto& [file, reason] : evaluation.left_out)
    left_out.push_back(fmt::format("{}: {}", file, reason));
  return fmt::format(
      "{}<h1>{}</h1>\n{}{}{}{}{}{}</html>\n", kPageHead, escaped(evaluation.subject),
      evaluation.protocol.empty() ? ""
                                  : fmt::format("<p>Protocol: <b>{}</b></p>\n", escaped(evaluation.protocol)),
      html_list("Left out", left_out, "notice"), html_list("Warnings", evaluation.warnings, "notice"),
      "<h2>Scores</h2>\n" + scores_html(evaluation), html_list("Method", evaluation.method, "method"),
      clips_html(evaluation));
}

}  // namespace terpsi

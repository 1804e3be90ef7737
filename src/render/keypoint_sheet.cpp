#include "terpsi/render/keypoint_sheet.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "canvas.hpp"
#include "terpsi/motion/keypoints.hpp"

namespace terpsi {
namespace {

constexpr int kStripHeight = 200;
constexpr int kStripLabelWidth = 150;
constexpr int kFigureWidth = 160;
constexpr int kEvenFigures = 7;
constexpr int kErrorsLeft = kStripLabelWidth + (kEvenFigures + 1) * kFigureWidth + 10;
constexpr int kErrorsWidth = 460;

constexpr std::array<KeypointPair, 8> kTrunkAndFace = {
    {{5, 6}, {11, 12}, {5, 11}, {6, 12}, {0, 1}, {0, 2}, {1, 3}, {2, 4}}};

Eigen::Vector2d pixel_in(const Matrix& points, long frame, long keypoint) {
  return points.block<1, 2>(frame, 2 * keypoint).cast<double>();
}

/// Fits the figures of one frame into a cell.
class FigurePainter {
 public:
  FigurePainter(cairo_t* pen, const KeypointStrip& strip, long frame, const Eigen::Vector2d& corner)
      : pen_(pen), strip_(strip), frame_(frame) {
    Eigen::AlignedBox2d box;
    for (const Matrix* points : {&strip.projected, &strip.detected}) {
      for (long keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
        if (const auto pixel = pixel_in(*points, frame, keypoint); pixel.allFinite()) box.extend(pixel);
      }
    }
    const Eigen::Vector2d room(kFigureWidth - 20, kStripHeight - 38);
    zoom_ = room.cwiseQuotient(box.sizes().cwiseMax(1)).minCoeff();
    origin_ = corner + Eigen::Vector2d(kFigureWidth / 2, kStripHeight / 2 + 8) - zoom_ * box.center();
  }

  void paint() const {
    cairo_set_line_width(pen_, 2);
    for (const auto& pairs : {kTrunkAndFace, kKeypointBones}) {
      for (const KeypointPair pair : pairs) {
        choose_colour(pair[0] % 2 == pair[1] % 2 ? pair[1] : 0);
        line(place(strip_.projected, pair[0]), place(strip_.projected, pair[1]));
      }
    }
    cairo_set_line_width(pen_, 1);
    for (long keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
      const Eigen::Vector2d detected = place(strip_.detected, keypoint);
      if (!detected.allFinite()) continue;
      cairo_set_source_rgb(pen_, 1, 0.25, 0.3);
      line(detected, place(strip_.projected, keypoint));
      cairo_set_source_rgb(pen_, 1, 1, 1);
      cairo_arc(pen_, detected.x(), detected.y(), 1.8, 0, 2 * std::numbers::pi);
      cairo_fill(pen_);
    }
  }

 private:
  [[nodiscard]] Eigen::Vector2d place(const Matrix& points, long keypoint) const {
    return origin_ + zoom_ * pixel_in(points, frame_, keypoint);
  }

  void choose_colour(long keypoint) const {
    if (keypoint == 0) return cairo_set_source_rgb(pen_, 0.55, 0.57, 0.65);
    if (keypoint % 2 == 1) return cairo_set_source_rgb(pen_, 0.3, 0.65, 1);
    cairo_set_source_rgb(pen_, 1, 0.7, 0.25);
  }

  void line(const Eigen::Vector2d& from, const Eigen::Vector2d& to) const {
    if (!from.allFinite() || !to.allFinite()) return;
    cairo_move_to(pen_, from.x(), from.y());
    cairo_line_to(pen_, to.x(), to.y());
    cairo_stroke(pen_);
  }

  cairo_t* pen_;
  const KeypointStrip& strip_;
  long frame_;
  double zoom_ = 1;
  Eigen::Vector2d origin_;
};

Curve known_errors(const KeypointStrip& strip) {
  return strip.errors.array().isFinite().select(strip.errors, 0);
}

void draw_figures(const Canvas& sheet, const KeypointStrip& strip, double fps, double top) {
  long worst = 0;
  known_errors(strip).maxCoeff(&worst);
  for (long cell = 0; cell <= kEvenFigures; ++cell) {
    const bool is_worst = cell == kEvenFigures;
    const long frame = is_worst ? worst : (2 * cell + 1) * strip.errors.size() / (2L * kEvenFigures);
    const auto left = static_cast<double>(kStripLabelWidth + cell * kFigureWidth);
    cairo_set_source_rgb(sheet.context(), is_worst ? 0.22 : 0.16, 0.17, 0.22);
    cairo_rectangle(sheet.context(), left + 2, top + 2, kFigureWidth - 4, kStripHeight - 4);
    cairo_fill(sheet.context());
    FigurePainter(sheet.context(), strip, frame, {left, top}).paint();
    cairo_set_source_rgb(sheet.context(), 0.7, 0.72, 0.78);
    sheet.write(left + 6, top + 17,
                fmt::format("{}{:.2f} s", is_worst ? "worst: " : "", static_cast<double>(frame) / fps));
  }
}

/// A bar for each column of pixels, as high as the largest error among its frames.
void draw_errors(const Canvas& sheet, const KeypointStrip& strip, double highest, double top) {
  constexpr double kHeight = kStripHeight - 30;
  const Curve errors = known_errors(strip);
  cairo_set_source_rgb(sheet.context(), 0.45, 0.8, 1);
  for (long x = 0; x < kErrorsWidth; ++x) {
    const long first = x * errors.size() / kErrorsWidth;
    const long count = std::max(1L, (x + 1) * errors.size() / kErrorsWidth - first);
    cairo_rectangle(sheet.context(), static_cast<double>(kErrorsLeft + x), top + kStripHeight - 4, 1,
                    -kHeight * std::min(1.0, errors.segment(first, count).maxCoeff() / highest));
  }
  cairo_fill(sheet.context());
  cairo_set_source_rgb(sheet.context(), 0.7, 0.72, 0.78);
  cairo_rectangle(sheet.context(), kErrorsLeft, top + kStripHeight - 4 - kHeight, kErrorsWidth, 1);
  cairo_fill(sheet.context());
  sheet.write(kErrorsLeft, top + 20, fmt::format("error over time, up to {:.0f} px", highest));
}

}  // namespace

void write_keypoint_sheet(const Path& file, const std::vector<KeypointStrip>& strips, double fps,
                          const std::string& title) {
  double highest = 10;
  for (const KeypointStrip& strip : strips) {
    for (const Matrix* points : {&strip.detected, &strip.projected}) {
      if (points->rows() == 0 || points->rows() != strip.errors.size() ||
          points->cols() != 2L * kKeypointCount)
        throw FileError(file, "cannot be drawn: keypoints must be frames x 34, with an error for each frame");
    }
    highest = std::max(highest, 10 * std::ceil(quantile(known_errors(strip), 0.99) / 10));
  }
  const Canvas sheet =
      titled_sheet(kErrorsLeft + kErrorsWidth + 10, static_cast<int>(strips.size()) * kStripHeight, title);
  double top = kTitleHeight;
  for (const KeypointStrip& strip : strips) {
    cairo_set_source_rgb(sheet.context(), 0.92, 0.92, 0.95);
    double baseline = top;
    for (const std::string& line : strip.label) sheet.write(8, baseline += 22, line);
    draw_figures(sheet, strip, fps, top);
    draw_errors(sheet, strip, highest, top);
    top += kStripHeight;
  }
  sheet.save_png(file);
}

}  // namespace terpsi

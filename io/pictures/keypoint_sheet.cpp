#include "io/pictures/keypoint_sheet.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

#include "core/motion/skeleton/keypoints.hpp"
#include "io/pictures/canvas.hpp"

namespace terpsi {
namespace {

constexpr int kStripHeight = 200;
constexpr int kStripLabelWidth = 150;
constexpr int kFigureWidth = 160;
constexpr int kEvenFigures = 7;
constexpr int kErrorsLeft = kStripLabelWidth + (kEvenFigures + 1) * kFigureWidth + 10;
constexpr int kErrorsWidth = 460;
constexpr Colour kFaintInk = {0.7, 0.72, 0.78};

constexpr std::array<KeypointPair, 8> kTrunkAndFace = {
    {{5, 6}, {11, 12}, {5, 11}, {6, 12}, {0, 1}, {0, 2}, {1, 3}, {2, 4}}};

Eigen::Vector2d pixel_in(const Matrix& points, Index frame, Index keypoint) {
  return points.block<1, 2>(frame, 2 * keypoint).cast<double>();
}

/// Fits the figures of one frame into a cell.
class FigurePainter {
 public:
  FigurePainter(Canvas& sheet, const KeypointStrip& strip, Index frame, const Eigen::Vector2d& corner)
      : sheet_(sheet), strip_(strip), frame_(frame) {
    Eigen::AlignedBox2d box;
    for (const Matrix* points : {&strip.projected, &strip.detected}) {
      for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
        if (const auto pixel = pixel_in(*points, frame, keypoint); pixel.allFinite()) box.extend(pixel);
      }
    }
    const Eigen::Vector2d room(kFigureWidth - 20, kStripHeight - 38);
    zoom_ = room.cwiseQuotient(box.sizes().cwiseMax(1)).minCoeff();
    origin_ = corner + Eigen::Vector2d(kFigureWidth / 2, kStripHeight / 2 + 8) - zoom_ * box.center();
  }

  void paint() const {
    for (const auto& pairs : {kTrunkAndFace, kKeypointBones}) {
      for (const KeypointPair pair : pairs) {
        sheet_.draw_line(place(strip_.projected, pair[0]), place(strip_.projected, pair[1]), 2,
                         colour_of(pair[0] % 2 == pair[1] % 2 ? pair[1] : 0));
      }
    }
    for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
      const Eigen::Vector2d detected = place(strip_.detected, keypoint);
      if (!detected.allFinite()) continue;
      sheet_.draw_line(detected, place(strip_.projected, keypoint), 1, {1, 0.25, 0.3});
      sheet_.fill_disc(detected, 1.8, {1, 1, 1});
    }
  }

 private:
  [[nodiscard]] Eigen::Vector2d place(const Matrix& points, Index keypoint) const {
    return origin_ + zoom_ * pixel_in(points, frame_, keypoint);
  }

  static Colour colour_of(Index keypoint) {
    if (keypoint == 0) return {0.55, 0.57, 0.65};
    return keypoint % 2 == 1 ? Colour{0.3, 0.65, 1} : Colour{1, 0.7, 0.25};
  }

  Canvas& sheet_;
  const KeypointStrip& strip_;
  Index frame_;
  double zoom_ = 1;
  Eigen::Vector2d origin_;
};

Curve known_errors(const KeypointStrip& strip) {
  return strip.errors.array().isFinite().select(strip.errors, 0);
}

void draw_figures(Canvas& sheet, const KeypointStrip& strip, double fps, double top) {
  Index worst = 0;
  known_errors(strip).maxCoeff(&worst);
  for (Index cell = 0; cell <= kEvenFigures; ++cell) {
    const bool is_worst = cell == kEvenFigures;
    const Index frame = is_worst ? worst : (2 * cell + 1) * strip.errors.size() / (Index{2} * kEvenFigures);
    const auto left = static_cast<double>(kStripLabelWidth + cell * kFigureWidth);
    sheet.fill_box({left + 2, top + 2}, {kFigureWidth - 4, kStripHeight - 4},
                   {is_worst ? 0.22 : 0.16, 0.17, 0.22});
    FigurePainter(sheet, strip, frame, {left, top}).paint();
    sheet.write({left + 6, top + 17},
                fmt::format("{}{:.2f} s", is_worst ? "worst: " : "", static_cast<double>(frame) / fps),
                kFaintInk);
  }
}

/// A bar for each column of pixels, as high as the largest error among its frames.
void draw_errors(Canvas& sheet, const KeypointStrip& strip, double highest, double top) {
  constexpr double kHeight = kStripHeight - 30;
  const Curve errors = known_errors(strip);
  for (Index x = 0; x < kErrorsWidth; ++x) {
    const Index first = x * errors.size() / kErrorsWidth;
    const Index count = std::max<Index>(1, (x + 1) * errors.size() / kErrorsWidth - first);
    sheet.fill_box({static_cast<double>(kErrorsLeft + x), top + kStripHeight - 4},
                   {1, -kHeight * std::min(1.0, errors.segment(first, count).maxCoeff() / highest)},
                   {0.45, 0.8, 1});
  }
  sheet.fill_box({kErrorsLeft, top + kStripHeight - 4 - kHeight}, {kErrorsWidth, 1}, kFaintInk);
  sheet.write({kErrorsLeft, top + 20}, fmt::format("error over time, up to {:.0f} px", highest), kFaintInk);
}

}  // namespace

void write_keypoint_sheet(const Path& file, const std::vector<KeypointStrip>& strips, double fps,
                          const std::string& title) {
  double highest = 10;
  for (const KeypointStrip& strip : strips) {
    for (const Matrix* points : {&strip.detected, &strip.projected}) {
      if (points->rows() == 0 || points->rows() != strip.errors.size() ||
          points->cols() != Index{2} * kKeypointCount)
        throw FileError(file, "cannot be drawn: keypoints must be frames x 34, with an error for each frame");
    }
    highest = std::max(highest, 10 * std::ceil(quantile(known_errors(strip), 0.99) / 10));
  }
  Canvas sheet =
      titled_sheet(kErrorsLeft + kErrorsWidth + 10, static_cast<int>(strips.size()) * kStripHeight, title);
  double top = kTitleHeight;
  for (const KeypointStrip& strip : strips) {
    double baseline = top;
    for (const std::string& line : strip.label) sheet.write({8, baseline += 22}, line, kLightInk);
    draw_figures(sheet, strip, fps, top);
    draw_errors(sheet, strip, highest, top);
    top += kStripHeight;
  }
  sheet.save_png(file);
}

}  // namespace terpsi

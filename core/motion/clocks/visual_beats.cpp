#include "core/motion/clocks/visual_beats.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {
namespace {

constexpr auto kShortestVisualGap = static_cast<Index>(0.25 * kVisualFps);
constexpr auto kLongestVisualGap = static_cast<Index>(2 * kVisualFps);

Eigen::Matrix<float, kDirections, 3> cube_directions() {
  Eigen::Matrix<float, kDirections, 3> directions;
  Index row = 0;
  for (int corner = 0; corner < 27; ++corner) {
    const Vec3 direction = Eigen::Vector3i(corner % 3 - 1, corner / 3 % 3 - 1, corner / 9 - 1).cast<float>();
    if (direction.squaredNorm() > 0 && direction.squaredNorm() < 3)
      directions.row(row++) = direction.normalized();
  }
  return directions;
}

std::vector<Index> offset_peaks(const Curve& offsets) {
  constexpr float kMargin = 0.002F;
  const Curve highest = running_max(offsets, 2);
  const Curve usual = smooth(offsets, 4);
  std::vector<Index> peaks;
  for (Index frame = 0; frame < offsets.size(); ++frame) {
    if (offsets[frame] == highest[frame] && offsets[frame] > usual[frame] + kMargin) peaks.push_back(frame);
  }
  return peaks;
}

/// For each lag up to kLongestVisualGap, how well the four seconds of `swing` about `frame` repeat: 0 to 1.
Curve evenness_near(const Curve& swing, Index frame) {
  const Index first = std::max<Index>(0, frame - kLongestVisualGap);
  const Index count = std::min(swing.size(), frame + kLongestVisualGap) - first;
  Curve lags = Curve::Zero(kLongestVisualGap + 1);
  for (Index lag = kShortestVisualGap; lag < std::min(lags.size(), count); ++lag)
    lags[lag] =
        std::max(0.0F, swing.segment(first, count - lag).dot(swing.segment(first + lag, count - lag)));
  return lags / (lags.maxCoeff() + 1e-9F);
}

}  // namespace

Matrix directogram(const Matrix& positions) {
  const auto directions = cube_directions();
  Matrix moved = Matrix::Zero(std::max<Index>(0, positions.rows() - 1), kDirections);
  for (Index frame = 0; frame < moved.rows(); ++frame) {
    for (Index column = 0; column < positions.cols(); column += 3) {
      const Vec3 step = (positions.row(frame + 1) - positions.row(frame)).segment<3>(column);
      if (step.norm() < 1e-6F) continue;
      // Shared between the nearest directions, or a smooth curve would jump from one to the next.
      const Eigen::Array<float, kDirections, 1> shares =
          (directions * step.normalized()).array().max(0).square().square();
      moved.row(frame) += (step.norm() / shares.sum() * shares).matrix().transpose();
    }
  }
  return moved;
}

Curve kinematic_offsets(const Matrix& directogram) {
  constexpr double kLeastBraking = 2e-5;  // below it there is only rounding
  Curve offsets = Curve::Zero(directogram.rows() + 1);
  for (Index frame = 1; frame < directogram.rows(); ++frame)
    offsets[frame] = (directogram.row(frame - 1) - directogram.row(frame)).cwiseMax(0).mean();
  return offsets / static_cast<float>(std::max(kLeastBraking, quantile(offsets, 0.99)));
}

double VisualBeats::period() const {
  std::vector<double> gaps;
  for (std::size_t beat = 1; beat < times.size(); ++beat) gaps.push_back(times[beat] - times[beat - 1]);
  return quantile(gaps, 0.5);
}

VisualBeats choose_visual_beats(const Curve& offsets) {
  constexpr double kEvennessWeight = 0.05;
  const auto peaks = offset_peaks(offsets);
  const Curve swing = offsets - Curve(smooth(offsets, 0.25 * kVisualFps));
  const auto strength = [&](Index peak) { return std::min(1.0, double{offsets[peaks[peak]]}); };
  std::vector<double> totals(peaks.size());
  std::vector<Index> previous(peaks.size(), -1);
  std::vector<Index> best_so_far(peaks.size());
  for (Index peak = 0; peak < std::ssize(peaks); ++peak) {
    const Curve evenness = evenness_near(swing, peaks[peak]);
    for (Index earlier = peak - 1; earlier >= 0; --earlier) {
      const Index gap = peaks[peak] - peaks[earlier];
      const bool is_far = gap > kLongestVisualGap;
      const Index from = is_far ? best_so_far[earlier] : earlier;
      const double total = totals[from] + kEvennessWeight * ((is_far ? 0 : evenness[gap]) - 1);
      if (gap >= kShortestVisualGap && total > totals[peak])
        std::tie(totals[peak], previous[peak]) = std::pair(total, from);
      if (is_far) break;
    }
    totals[peak] += strength(peak);
    best_so_far[peak] =
        peak > 0 && totals[best_so_far[peak - 1]] > totals[peak] ? best_so_far[peak - 1] : peak;
  }
  VisualBeats beats;
  for (Index peak = peaks.empty() ? -1 : best_so_far.back(); peak >= 0; peak = previous[peak]) {
    beats.times.push_back(static_cast<double>(peaks[peak]) / kVisualFps);
    beats.strengths.push_back(strength(peak));
  }
  std::ranges::reverse(beats.times);
  std::ranges::reverse(beats.strengths);
  return beats;
}

VisualBeats visual_beats(const Motion& motion) {
  constexpr double kTremorSeconds = 0.03;
  if (motion.poses.empty()) return {};
  const Matrix positions =
      smooth(joint_positions(resampled(motion, kVisualFps)), kTremorSeconds * kVisualFps);
  // The smoothing holds the last pose, which would look like braking.
  const Index kept = std::max<Index>(1, positions.rows() - nearest_index(3 * kTremorSeconds * kVisualFps));
  return choose_visual_beats(kinematic_offsets(directogram(positions.topRows(kept))));
}

}  // namespace terpsi

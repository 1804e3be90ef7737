#include "research/metrics/timing.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi::metrics {
namespace {

/// SciPy's Gaussian filter, which reaches further than smooth() and reflects at the ends.
Curve smoothed_as_scipy(const Curve& curve, int sigma) {
  const Index period = 2 * curve.size();
  const Index reach = Index{4} * sigma;
  const auto edge = static_cast<double>(reach);
  const Eigen::ArrayXd kernel =
      (Eigen::ArrayXd::LinSpaced(2 * reach + 1, -edge, edge).square() / (-2 * sigma * sigma)).exp();
  const double total = kernel.sum();
  Curve result(curve.size());
  for (Index frame = 0; frame < curve.size(); ++frame) {
    double sum = 0;
    for (Index tap = -reach; tap <= reach; ++tap) {
      const Index wrapped = (frame + tap + reach * period) % period;
      sum += kernel[tap + reach] * curve[std::min(wrapped, period - 1 - wrapped)];
    }
    result[frame] = static_cast<float>(sum / total);
  }
  return result;
}

/// Frames that lie strictly below `reach` neighbours on each side.
std::vector<double> dips_of(const Curve& speed, Index reach) {
  std::vector<double> times;
  for (Index frame = 1; frame + 1 < speed.size(); ++frame) {
    const Index before = std::min(reach, frame);
    const Index after = std::min(reach, speed.size() - 1 - frame);
    if (speed[frame] < std::min(speed.segment(frame - before, before).minCoeff(),
                                speed.segment(frame + 1, after).minCoeff()))
      times.push_back(static_cast<double>(frame) / kScoringFps);
  }
  return times;
}

}  // namespace

MotionBeats motion_beats(const JointTrack& track, Protocol protocol) {
  const Curve speed = mean_differences(at_rate(track, kScoringFps).positions, 1) * kScoringFps;
  if (protocol == Protocol::kFact) {
    Curve backward(speed.size() + 1);
    backward[0] = 0;
    backward.tail(speed.size()) = speed;
    return {backward, dips_of(backward, 10)};
  }
  const Curve smoothed = smoothed_as_scipy(speed, 5);
  return {smoothed, dips_of(smoothed, 1)};
}

double beat_alignment(const std::vector<double>& from, const std::vector<double>& to) {
  constexpr double kSigmaSeconds = 3 / kScoringFps;
  if (from.empty() || to.empty()) return 0;
  double sum = 0;
  for (const double time : from) {
    const auto next = std::lower_bound(to.begin(), to.end() - 1, time);
    const double gap = std::min(std::abs(*next - time), std::abs(next[next == to.begin() ? 0 : -1] - time));
    sum += std::exp(-gap * gap / (2 * kSigmaSeconds * kSigmaSeconds));
  }
  return sum / static_cast<double>(from.size());
}

double chance_alignment(double start, double end, const std::vector<double>& to) {
  return beat_alignment(
      steps(start, 1 / kScoringFps, std::max<Index>(0, nearest_index((end - start) * kScoringFps))), to);
}

}  // namespace terpsi::metrics

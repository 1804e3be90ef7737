#include "terpsi/metrics/timing.hpp"

#include <algorithm>
#include <cmath>

#include "terpsi/metrics/faults.hpp"
#include "terpsi/motion/clock.hpp"

namespace terpsi::metrics {
namespace {

/// SciPy's Gaussian filter, which reaches further than smooth() and reflects at the ends.
Curve smoothed_as_scipy(const Curve& curve, int sigma) {
  const long period = 2 * curve.size();
  const long reach = 4L * sigma;
  const auto edge = static_cast<double>(reach);
  const Eigen::ArrayXd kernel =
      (Eigen::ArrayXd::LinSpaced(2 * reach + 1, -edge, edge).square() / (-2 * sigma * sigma)).exp();
  const double total = kernel.sum();
  Curve result(curve.size());
  for (long frame = 0; frame < curve.size(); ++frame) {
    double sum = 0;
    for (long tap = -reach; tap <= reach; ++tap) {
      const long wrapped = (frame + tap + reach * period) % period;
      sum += kernel[tap + reach] * curve[std::min(wrapped, period - 1 - wrapped)];
    }
    result[frame] = static_cast<float>(sum / total);
  }
  return result;
}

/// Frames that lie strictly below `reach` neighbours on each side.
std::vector<double> dips_of(const Curve& speed, long reach) {
  std::vector<double> times;
  for (long frame = 1; frame + 1 < speed.size(); ++frame) {
    const long before = std::min(reach, frame);
    const long after = std::min(reach, speed.size() - 1 - frame);
    if (speed[frame] < std::min(speed.segment(frame - before, before).minCoeff(),
                                speed.segment(frame + 1, after).minCoeff()))
      times.push_back(static_cast<double>(frame) / kScoringFps);
  }
  return times;
}

std::optional<double> locked_share(const Curve& limb_steps, const std::vector<double>& beats,
                                   double stretch) {
  constexpr int kLockBeats = 8;
  const BeatMap map(beats);
  auto places = steps(0.5 / kFaultFps, 1 / kFaultFps, limb_steps.size());
  for (double& place : places) place = map.beat_at(place / stretch);
  double sum = 0;
  int windows = 0;
  for (int first = 0; first + kLockBeats < std::ssize(beats); first += kLockBeats / 2) {
    const auto begin = std::ranges::lower_bound(places, first);
    const auto end = std::ranges::lower_bound(places, first + kLockBeats);
    if (begin == end || *begin > first + 0.5 || end[-1] <= first + kLockBeats - 0.5) continue;
    sum += groove_along(limb_steps.segment(begin - places.begin(), end - begin), {begin, end});
    ++windows;
  }
  return windows > 0 ? std::optional(sum / windows) : std::nullopt;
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
  return beat_alignment(steps(start, 1 / kScoringFps, std::max(0L, std::lround((end - start) * kScoringFps))),
                        to);
}

std::optional<BeatLock> beat_lock(const JointTrack& track, const std::vector<double>& beats) {
  if (beats.size() < 2) return std::nullopt;
  const Curve limb_steps = mean_differences(limbs_about_root(at_rate(track, kFaultFps)), 1);
  const auto share = locked_share(limb_steps, beats, 1);
  double chance = 0;
  int tempos = 0;
  for (const double stretch : {0.81, 0.87, 1.13, 1.19}) {
    const auto by_chance = locked_share(limb_steps, beats, stretch);
    chance += by_chance.value_or(0);
    tempos += by_chance ? 1 : 0;
  }
  if (!share || tempos == 0) return std::nullopt;
  return BeatLock{*share, chance / tempos};
}

}  // namespace terpsi::metrics

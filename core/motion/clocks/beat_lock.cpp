#include "core/motion/clocks/beat_lock.hpp"

#include <algorithm>
#include <cmath>

#include "core/motion/clocks/clock.hpp"

namespace terpsi::metrics {
namespace {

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

#include "research/metrics/music.hpp"

#include <algorithm>

#include "core/audio/features.hpp"

namespace terpsi::metrics {

std::set<Index> onset_seconds(const Sound& sound, OnsetRule rule) {
  const Index reach = rule == OnsetRule::kLoris ? 3 : 1;
  std::set<Index> seconds;
  for (const double time : onset_times(sound.samples, sound.rate, {{reach, reach}, {reach, reach}, 0.2F}))
    seconds.insert(static_cast<Index>(time));
  return seconds;
}

std::optional<BeatsMatch> match_beats(const std::set<Index>& generated, const std::set<Index>& real,
                                      OnsetRule rule) {
  if (real.empty()) return std::nullopt;
  const auto shared = static_cast<double>(
      std::ranges::count_if(generated, [&](Index second) { return real.contains(second); }));
  const auto made = static_cast<double>(generated.size());
  const auto wanted = static_cast<double>(real.size());
  return BeatsMatch{rule == OnsetRule::kLoris ? shared / std::max(1.0, made) : made / wanted,
                    shared / wanted};
}

}  // namespace terpsi::metrics

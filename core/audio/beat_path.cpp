#include "core/audio/beat_path.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace terpsi {

std::vector<Index> BeatChains::ending_at(Index last) const {
  std::vector<Index> frames;
  for (Index frame = last; frame >= 0; frame = previous[frame]) frames.push_back(frame);
  std::ranges::reverse(frames);
  return frames;
}

BeatChains chain_beats(const Curve& strength, const Curve& periods, double tightness) {
  auto logs = steps(0, 1, nearest_index(2 * periods.maxCoeff()) + 1);
  for (double& value : logs) value = std::log(value);
  BeatChains chains{std::vector<double>(strength.size()), std::vector<Index>(strength.size())};
  for (Index frame = 0; frame < strength.size(); ++frame) {
    const double log_period = std::log(periods[frame]);
    double best = std::numeric_limits<double>::lowest();
    for (Index gap = nearest_index(2 * periods[frame]);
         gap >= std::max<Index>(1, std::lrint(periods[frame] / 2)); --gap) {
      const double stretch = logs[gap] - log_period;
      const double total = (gap <= frame ? chains.totals[frame - gap] : 0) - tightness * stretch * stretch;
      if (total <= best) continue;
      best = total;
      chains.previous[frame] = frame - gap;
    }
    chains.totals[frame] = best + strength[frame];
  }
  return chains;
}

}  // namespace terpsi

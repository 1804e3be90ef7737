#include "core/plan/passages.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace terpsi {

std::vector<Passage> passages_on(const BeatGrid& grid, const std::vector<SongSection>& sections) {
  std::vector<Passage> passages = {{0, grid.beats(), -1, SongSection().intensity}};
  for (const SongSection& section : sections) {
    auto first = static_cast<int>(nearest_index(grid.map.beat_at(section.from)));
    const bool opens = first >= 0;
    first = std::max(first, 0);
    while (first < grid.beats() && !grid.bar_lines[first]) ++first;
    if (first >= grid.beats()) break;
    const int lead_in = section.from <= 0 ? std::exchange(first, 0) : 0;
    if (first == passages.back().first) {
      passages.pop_back();
    } else {
      passages.back().end = first;
    }
    passages.push_back({first, grid.beats(), opens ? section.kind : -1, section.intensity, lead_in});
  }
  return passages;
}

Curve between(const Curve& envelope, const BeatGrid& grid, double from, double to) {
  const auto index = [&](double beat) {
    return std::clamp(nearest_index(grid.map.time_at(beat) * kEnvelopeFps), Index{0}, envelope.size() - 1);
  };
  return envelope.segment(index(from), std::max<Index>(1, index(to) - index(from)));
}

bool has_stop(const Rhythm& rhythm, const BeatGrid& grid, double from, double to) {
  const auto next = std::ranges::upper_bound(rhythm.stops, grid.map.time_at(from), {}, &Stop::to);
  return next != rhythm.stops.end() && next->from < grid.map.time_at(to);
}

std::vector<bool> silent_beats(const Rhythm& rhythm, const BeatGrid& grid, bool freezes) {
  constexpr int kShortestRest = 3;
  std::vector<bool> silent(grid.beats());
  for (int first = 0; first < grid.beats(); ++first) {
    if (freezes && has_stop(rhythm, grid, first + 1, first + 2)) continue;
    if (between(rhythm.loudness, grid, first + 0.2, first + kShortestRest - 0.2).maxCoeff() >
        kSilenceDecibels)
      continue;
    std::fill_n(silent.begin() + first, std::min(kShortestRest, grid.beats() - first), true);
  }
  return silent;
}

}  // namespace terpsi

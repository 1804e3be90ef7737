#include "core/plan/beat_grid.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {
namespace {

Beats with_gaps_filled(const Beats& beats) {
  if (beats.times.size() < 2) return {{0, 60.0 / 90}, {1, 2}};
  Beats filled;
  for (Index index = 0; index < std::ssize(beats.times); ++index) {
    filled.times.push_back(beats.times[index]);
    filled.places.push_back(beats.places.empty() ? static_cast<int>(index % 4) + 1 : beats.places[index]);
    if (index + 1 == std::ssize(beats.times)) break;
    const Beats nearby{{beats.times.begin() + std::max<Index>(0, index - 4),
                        beats.times.begin() + std::min(std::ssize(beats.times), index + 6)},
                       {}};
    const double gap = beats.times[index + 1] - beats.times[index];
    const Index count = nearest_index(gap * std::min(nearby.bpm(), kFastestBpm) / 60);
    for (Index extra = 1; extra < count; ++extra) {
      filled.times.push_back(beats.times[index] +
                             gap * static_cast<double>(extra) / static_cast<double>(count));
      filled.places.push_back(filled.places.back() % 4 + 1);
    }
  }
  return filled;
}

/// `stride`, in the song's beats per danced beat, doubled or halved until `bpm` / stride is within bounds.
double folded(double stride, double bpm, double slowest, double fastest) {
  while (bpm / stride > fastest) stride *= 2;
  while (bpm / stride < slowest) stride /= 2;
  return stride;
}

}  // namespace

BeatGrid beat_grid(const Beats& beats, double start, double end) {
  const Beats song = with_gaps_filled(beats);
  const BeatMap song_map(song.times);
  const Index count = std::ssize(song.times);
  const auto is_downbeat = [&](double beat) {
    const auto whole = nearest_index(beat);
    const Index known = std::clamp(whole, Index{0}, count - 1);
    if (beat != std::floor(beat)) return false;
    return whole == known ? song.places[known] == 1 : (song.places[known] - 1 + whole - known) % 4 == 0;
  };
  const auto bpm_near = [&](double beat) {
    return 60 * 16 / (song_map.time_at(beat + 12) - song_map.time_at(beat - 4));
  };

  double beat = std::floor(song_map.beat_at(start) + 1e-6);
  while (!is_downbeat(beat)) beat -= 1;
  double stride = folded(1, song.bpm(), 69.5, 140.5);
  std::vector<double> times;
  std::vector<bool> bar_lines;
  for (; times.size() < 2 || times.back() < end; beat += stride) {
    // Wider bounds once under way, so that a tempo near the edge does not flip back and forth.
    if (is_downbeat(beat)) stride = folded(stride, bpm_near(beat), 62, 155);
    // At half time, a bar of odd length would leave the dance on the weak beats for good.
    if (stride == 2 && is_downbeat(beat + 1) && !is_downbeat(beat - 2) && !is_downbeat(beat)) beat += 1;
    times.push_back(song_map.time_at(beat));
    bar_lines.push_back(is_downbeat(beat));
  }
  return {BeatMap(times), bar_lines};
}

}  // namespace terpsi

#include "core/audio/events.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {
namespace {

/// In seconds, about `time`.
double beat_length_at(const Beats& beats, double time) {
  constexpr Index kBeatsAround = 4;
  const Index count = std::ssize(beats.times);
  if (count < 2) return 0.5;
  const Index next = std::ranges::lower_bound(beats.times, time) - beats.times.begin();
  const Index first = std::clamp(next - kBeatsAround, Index{0}, count - 2);
  const Index last = std::clamp(next + kBeatsAround, first + 1, count - 1);
  return (beats.times[last] - beats.times[first]) / static_cast<double>(last - first);
}

/// The mean of the rows from `from` to `to` seconds that exist, or the nearest row.
template <typename Rows>
auto mean_between(const Rows& rows, double fps, double from, double to) {
  const Index first = std::clamp(nearest_index(from * fps), Index{0}, rows.rows() - 1);
  return rows.middleRows(first, std::clamp(nearest_index(to * fps) - first, Index{1}, rows.rows() - first))
      .colwise()
      .mean()
      .eval();
}

float power_between(const Onsets& onsets, double from, double to) {
  return mean_between(onsets.power, kOnsetFps, from, to)[0];
}

/// Gaps that fill much of a passage are its rhythm, as in a bare drum pattern, and no breaks in it.
void drop_usual_gaps(std::vector<Stop>& stops) {
  constexpr double kSecondsAround = 6;
  constexpr Index kMostAround = 4;
  const std::vector<Stop> all = stops;
  std::erase_if(stops, [&](const Stop& stop) {
    return std::ranges::lower_bound(all, stop.from + kSecondsAround, {}, &Stop::from) -
               std::ranges::lower_bound(all, stop.from - kSecondsAround, {}, &Stop::from) >
           kMostAround;
  });
}

/// Band by band. Loudness grows with about this power of the amplitude.
Eigen::RowVectorXf loudness_between(const Matrix& timbre, double from, double to) {
  return mean_between(timbre, kTimbreFps, from, to).array().pow(0.6F);
}

/// How much louder the sound from `time` on is than just before and than at like places in the bars around,
/// as a share of the loudness there.
float salience_at(const Matrix& timbre, double time, double beat) {
  const double seconds = static_cast<double>(timbre.rows()) / kTimbreFps;
  const auto sound_at = [&](double lag) {
    // Past either end of the song, the other side stands in.
    const double from = (time + lag >= 0 && time + lag + 0.2 < seconds ? time + lag : time - lag) - 0.025;
    return loudness_between(timbre, from, from + 4 / kTimbreFps);
  };
  // The second loudest of four, band by band: one like it nearby does not make a sound usual.
  const auto usual_at = [&](double step) {
    const auto [one, two, four, eight] =
        std::array{sound_at(step), sound_at(2 * step), sound_at(4 * step), sound_at(8 * step)};
    return one.cwiseMin(two)
        .cwiseMax(four.cwiseMin(eight))
        .cwiseMax(one.cwiseMax(two).cwiseMin(four.cwiseMax(eight)))
        .eval();
  };
  // What comes after counts less, so that a drop stands out although the music stays loud.
  const Eigen::RowVectorXf usual = 0.7F * usual_at(-beat) + 0.3F * usual_at(beat);
  const Eigen::RowVectorXf before = loudness_between(timbre, time - 0.16, time - 0.04);
  const float around = loudness_between(timbre, time - 2, time + 2).sum();
  // The floor keeps a faint noise in a silence from counting.
  return (sound_at(0) - usual.cwiseMax(before)).cwiseMax(0).sum() /
         (around + 0.1F * static_cast<float>(timbre.cols()));
}

}  // namespace

std::vector<Stop> find_stops(const Onsets& onsets, const Beats& beats) {
  constexpr float kQuietShare = 0.06F;  // of the power before: 12 dB down
  constexpr double kLongestSeconds = 3.2;
  const Curve power = smooth(onsets.power, 0.015 * kOnsetFps);
  const auto seconds = [](Index frame) { return static_cast<double>(frame) / kOnsetFps; };
  std::vector<Stop> stops;
  for (auto first = static_cast<Index>(kOnsetFps); first < power.size(); ++first) {
    const double from = seconds(first);
    const float before = power_between(onsets, from - 2, from);
    Index end = first;
    while (end < power.size() && power[end] < kQuietShare * before) ++end;
    const double to = seconds(end);
    const double shortest = std::clamp(1.15 * beat_length_at(beats, from), 0.4, 0.6);
    const float after = power_between(onsets, to, to + 1);
    if (to - from >= shortest && to - from <= kLongestSeconds && end < power.size() &&
        after > 3 * kQuietShare * before)
      stops.push_back({from, to});
    first = end;
  }
  drop_usual_gaps(stops);
  return stops;
}

std::vector<Hit> find_hits(const Onsets& onsets, const Beats& beats) {
  constexpr double kLeastSalience = 0.16;
  constexpr double kFullSalience = 0.5;
  constexpr double kClosestSeconds = 0.4;
  const Curve attack = smooth(onsets.rise, 1);
  const Curve nearby = running_max(attack, static_cast<int>(0.07 * kOnsetFps));
  std::vector<Hit> hits;
  for (auto frame = static_cast<Index>(kOnsetFps / 2); frame < attack.size(); ++frame) {
    if (attack[frame] < nearby[frame] || attack[frame] == 0) continue;
    const double time = static_cast<double>(frame) / kOnsetFps;
    const Hit hit{time, salience_at(onsets.timbre, time, beat_length_at(beats, time))};
    if (hit.strength <= kLeastSalience) continue;
    if (hits.empty() || time - hits.back().time > kClosestSeconds) {
      hits.push_back(hit);
    } else if (hit.strength > hits.back().strength) {
      hits.back() = hit;
    }
  }
  for (Hit& hit : hits)
    hit.strength = std::min(1.0, (hit.strength - kLeastSalience) / (kFullSalience - kLeastSalience));
  return hits;
}

Curve busyness_of(const Onsets& onsets, const Beats& beats, Index frames) {
  const float floor = 0.1F * onsets.rise.mean() + 1e-9F;
  const double seconds = static_cast<double>(onsets.rise.size()) / kOnsetFps;
  Curve busyness(frames);
  for (Index frame = 0; frame < frames; ++frame) {
    const double time = static_cast<double>(frame) / kEnvelopeFps;
    const double beat = beat_length_at(beats, time);
    const auto struck_at = [&](double middle) {
      return mean_between(onsets.rise, kOnsetFps, middle - beat / 2, middle + beat / 2)[0] + floor;
    };
    // Whole beats away, so that the bar's own pattern cancels.
    std::vector<double> others;
    for (const double other : steps(time - 12 * beat, 2 * beat, 13)) {
      if (other >= 0 && other <= seconds) others.push_back(struck_at(other));
    }
    busyness[frame] =
        others.empty() ? 0 : static_cast<float>(std::log(struck_at(time) / quantile(others, 0.5)));
  }
  return busyness;
}

}  // namespace terpsi

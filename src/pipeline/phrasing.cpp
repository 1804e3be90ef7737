#include "terpsi/pipeline/phrasing.hpp"

#include <algorithm>
#include <cmath>

#include "terpsi/audio/features.hpp"
#include "terpsi/base/text.hpp"

namespace terpsi {
namespace {

constexpr int kPhraseBeats = 8;
constexpr int kBeatsPerStyle = 16;
constexpr float kSilenceDecibels = -45;

/// The part of an envelope between two beats; its nearest value if they lie outside the song.
auto between(const Curve& envelope, const BeatGrid& grid, double from, double to) {
  const auto index = [&](double beat) {
    return std::clamp(std::lround(grid.map.time_at(beat) * kEnvelopeFps), 0L, envelope.size() - 1);
  };
  return envelope.segment(index(from), std::max(1L, index(to) - index(from)));
}

/// A beat or two of silence is a break, which a dancer rides through.
std::vector<bool> silent_beats(const Rhythm& rhythm, const BeatGrid& grid) {
  constexpr int kShortestRest = 3;
  std::vector<bool> silent(grid.beats());
  for (int first = 0; first < grid.beats(); ++first) {
    if (between(rhythm.loudness, grid, first + 0.2, first + kShortestRest - 0.2).maxCoeff() >
        kSilenceDecibels)
      continue;
    std::fill_n(silent.begin() + first, std::min(kShortestRest, grid.beats() - first), true);
  }
  return silent;
}

int phrase_end(const BeatGrid& grid, const std::vector<bool>& silent, int first) {
  constexpr int kLongest = 12;
  int end = first + 1;
  // A phrase that starts within a bar is a short one, which brings the next back to the bar line.
  const int shortest = grid.bar_lines[first] ? kPhraseBeats - 1 : 3;
  while (end < grid.beats() && silent[end] == silent[first] && end - first < kLongest &&
         (end - first < shortest || !grid.bar_lines[end])) {
    ++end;
  }
  return end;
}

int next_style(const std::vector<std::string>& styles, double bpm, int current, Random& random) {
  const auto suited = split(bpm < 95    ? "middle-hiphop la-hiphop krump lock"
                            : bpm < 118 ? "middle-hiphop la-hiphop lock pop waack break"
                                        : "house lock la-hiphop waack break");
  std::vector<double> weights;
  weights.reserve(styles.size());
  for (const std::string& style : styles) weights.push_back(std::ranges::count(suited, style) > 0 ? 1 : 1e-9);
  if (current >= 0) weights[current] *= 1e-3;
  return random.weighted(weights);
}

/// 1 for loud music with a plain beat, falling to about 0.15 for a quiet wash.
double liveliness(const Rhythm& rhythm, const BeatGrid& grid, int first, int end) {
  const double loud = smoothstep(-26, -6, quantile(between(rhythm.loudness, grid, first, end), 0.8));
  return (0.3 + 0.7 * loud) * (0.45 + 0.55 * between(rhythm.pulse, grid, first, end).mean());
}

}  // namespace

std::vector<Phrase> plan_phrases(const Rhythm& rhythm, const BeatGrid& grid,
                                 const std::vector<std::string>& styles, std::optional<int> style,
                                 Random& random) {
  // What is asked of the model at full liveliness: a street dancer's usual pace, and a firm beat.
  constexpr double kEnergyAt110Bpm = 0.6;
  constexpr double kGroove = 0.45;
  const auto silent = silent_beats(rhythm, grid);
  std::vector<Phrase> phrases;
  int current = style.value_or(-1);
  int next_change = 0;
  for (int first = 0, end = 0; first < grid.beats(); first = end) {
    end = phrase_end(grid, silent, first);
    const double bpm = 60 * (end - first) / (grid.map.time_at(end) - grid.map.time_at(first));
    if (!style && first >= next_change) {
      current = next_style(styles, bpm, current, random);
      next_change = first + kBeatsPerStyle;
    }
    Phrase phrase{end - first, current};
    if (!silent[first]) {
      // Dancers meet a faster tempo half way: smaller steps, but more speed.
      phrase.energy = kEnergyAt110Bpm * std::sqrt(110 / bpm) * liveliness(rhythm, grid, first, end) *
                      random.uniform(0.85, 1.15);
      phrase.groove = kGroove * between(rhythm.pulse, grid, first, end).mean() * random.uniform(0.8, 1.2);
    }
    phrases.push_back(phrase);
  }
  return phrases;
}

Conditions conditions_for(const Song& song, const BeatGrid& grid, const std::vector<Phrase>& phrases,
                          Clock clock) {
  const long frames = std::lround(clock.frame_at(grid.map.time_at(grid.beats()), grid.map));
  Conditions conditions{onto_clock(standardised(song.features), kFeatureFps, grid.map, clock, frames),
                        Matrix(frames, kCueColumns),
                        {}};
  auto phrase = phrases.begin();
  int first_beat = 0;
  for (long frame = 0; frame < frames; ++frame) {
    const double beat = grid.map.beat_at(clock.time_of(static_cast<double>(frame), grid.map));
    while (phrase + 1 != phrases.end() && beat + 1e-6 >= first_beat + phrase->beats)
      first_beat += (phrase++)->beats;
    conditions.cues.row(frame) = phrase_cues(*phrase, beat - first_beat);
    conditions.styles.push_back(phrase->style);
    if (phrase->energy == 0) conditions.music.row(frame).setZero();
  }
  return conditions;
}

}  // namespace terpsi

#include "core/audio/rhythm.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/audio/beat_path.hpp"
#include "core/audio/downbeats.hpp"
#include "core/audio/events.hpp"
#include "core/audio/rhythm_frames.hpp"
#include "core/audio/sections.hpp"
#include "core/audio/sound.hpp"
#include "core/audio/tempo.hpp"

namespace terpsi {
namespace {

constexpr float kQuietestDecibels = -100;

Curve loudness_of(const Curve& power) {
  // Below the last bit of a 16-bit file there is only dither.
  if (power.maxCoeff() < 1e-9F) return Curve::Constant(power.size(), kQuietestDecibels);
  const Curve passages = running_max(power, static_cast<int>(kEnvelopeFps / 2));
  const auto loud = static_cast<float>(std::max(quantile(passages, 0.9), 0.03 * passages.maxCoeff()));
  return (10 * (power.array() / loud + 1e-20F).log10()).max(kQuietestDecibels);
}

std::vector<double> tracked_beats(const Curve& accent, const TempoCurve& tempo) {
  constexpr double kTightness = 400;
  const Curve periods = sample_rows(tempo.periods, steps(0, 1 / kOnsetFps, accent.size()));
  const BeatChains chains = chain_beats(smooth(accent, 1), periods, kTightness);
  const Index last_period = std::min(accent.size(), nearest_index(periods[periods.size() - 1]));
  const auto last = std::max_element(chains.totals.end() - last_period, chains.totals.end());
  std::vector<double> times;
  for (const Index frame : chains.ending_at(last - chains.totals.begin()))
    times.push_back(static_cast<double>(frame) / kOnsetFps);
  return times;
}

std::vector<double> steady_beats(const Curve& accent, double bpm, double seconds) {
  const double period = 60 / bpm;
  const Matrix strength = smooth(accent, 1);
  const auto count_from = [&](double first) {
    return std::max<Index>(1, nearest_index(std::ceil((seconds - first) / period)));
  };
  double best_first = 0;
  float best_total = 0;
  for (const double first : steps(0, 1 / kOnsetFps, nearest_index(period * kOnsetFps))) {
    const float total =
        sample_rows(strength, steps(first * kOnsetFps, period * kOnsetFps, count_from(first))).sum();
    if (total <= best_total) continue;
    best_total = total;
    best_first = first;
  }
  return steps(best_first, period, count_from(best_first));
}

void drop_beats_in_outer_silence(std::vector<double>& times, const Curve& loudness) {
  const Curve nearby = running_max(loudness, 1);
  const auto audible = [&](double time) {
    return nearby[std::min(nearest_index(time * kEnvelopeFps), nearby.size() - 1)] > -50;
  };
  while (!times.empty() && !audible(times.back())) times.pop_back();
  times.erase(times.begin(), std::ranges::find_if(times, audible));
}

/// A beat is heard where accents recur and are real attacks, not the ripple of a steady sound.
Curve pulse_of(const Onsets& onsets, const TempoCurve& tempo, Index frames) {
  const Curve clarity = sample_rows(tempo.clarity, steps(0, 1 / kEnvelopeFps, frames));
  const Curve attacks =
      running_max(onsets.rise, static_cast<int>(kOnsetFps * 0.6)) - Curve(smooth(onsets.rise, kOnsetFps / 4));
  const Curve attack = sample_rows(attacks, steps(0, kOnsetFps / kEnvelopeFps, frames));
  Curve pulse(frames);
  for (Index frame = 0; frame < frames; ++frame) {
    pulse[frame] =
        static_cast<float>(smoothstep(0.06, 0.2, clarity[frame]) * smoothstep(0.04, 0.15, attack[frame]));
  }
  return pulse;
}

}  // namespace

std::vector<double> Beats::downbeats() const {
  std::vector<double> found;
  for (std::size_t beat = 0; beat < std::min(times.size(), places.size()); ++beat) {
    if (places[beat] == 1) found.push_back(times[beat]);
  }
  return found;
}

double Beats::bpm() const {
  if (times.size() < 2) return 0;
  std::vector<double> gaps(times.size() - 1);
  std::transform(times.begin() + 1, times.end(), times.begin(), gaps.begin(), std::minus());
  // The mean of the usual gaps, as any one gap is only as exact as a frame.
  std::ranges::sort(gaps);
  const double median = gaps[gaps.size() / 2];
  std::erase_if(gaps, [&](double gap) { return std::abs(gap / median - 1) > 0.1; });
  return 60 * static_cast<double>(gaps.size()) / std::accumulate(gaps.begin(), gaps.end(), 0.0);
}

Curve envelope_of(Samples samples) {
  const auto hop = static_cast<Index>(kSampleRate / kEnvelopeFps);
  Curve power(frame_count(samples, static_cast<int>(hop)));
  Curve frame(hop);
  for (Index index = 0; index < power.size(); ++index) {
    centred_frame(samples, index * hop, frame);
    power[index] = (frame.array() - frame.mean()).square().mean();
  }
  return power;
}

Rhythm track_rhythm(Samples samples, const Matrix& chroma, const RhythmHints& hints) {
  return rhythm_of({detect_attacks(samples), envelope_of(samples), chroma},
                   static_cast<double>(samples.size()) / kSampleRate, hints);
}

Rhythm rhythm_of(const RhythmFrames& frames, double seconds, const RhythmHints& hints) {
  const Matrix& chroma = frames.chroma;
  const Onsets onsets = onsets_of(frames.attacks);
  const TempoCurve tempo = follow_tempo(onsets.accent);
  Rhythm rhythm;
  rhythm.loudness = loudness_of(frames.envelope);
  rhythm.pulse = pulse_of(onsets, tempo, rhythm.loudness.size());
  Beats& beats = rhythm.beats;
  if (hints.beats) {
    beats = *hints.beats;
  } else if (hints.bpm) {
    if (!(*hints.bpm >= kSlowestBpm && *hints.bpm <= kFastestBpm)) {
      throw Error("the tempo must be between {} and {} BPM, not {}", kSlowestBpm, kFastestBpm, *hints.bpm);
    }
    beats.times = steady_beats(onsets.accent, *hints.bpm, seconds);
  } else {
    beats.times = tracked_beats(onsets.accent, tempo);
    // The cut at the end of a file looks like an attack.
    std::erase_if(beats.times, [&](double time) { return time > seconds - 0.03; });
    drop_beats_in_outer_silence(beats.times, rhythm.loudness);
  }
  // The user hears a beat, whether we do or not.
  if (hints.beats || hints.bpm) rhythm.pulse.setOnes();
  if (beats.places.size() != beats.times.size()) beats.places = places_in_bar(beats.times, onsets, chroma);
  rhythm.sections = find_sections(rhythm, onsets.timbre, chroma, seconds);
  rhythm.stops = find_stops(onsets, beats);
  rhythm.hits = find_hits(onsets, beats);
  rhythm.busyness = busyness_of(onsets, beats, rhythm.loudness.size());
  return rhythm;
}

}  // namespace terpsi

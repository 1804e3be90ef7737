#include "terpsi/motion/alignment.hpp"

#include <algorithm>
#include <cmath>

#include "terpsi/motion/time_warp.hpp"
#include "terpsi/motion/visual_beats.hpp"

namespace terpsi {
namespace {

/// Moments in frames at kVisualFps, rising, and how much it counts to meet each.
struct Pulses {
  std::vector<double> frames, heights;

  /// Each is a little wide, so that a near miss costs less than a far one.
  [[nodiscard]] Curve curve(long count) const {
    constexpr double kHalfWidth = 3;
    Curve values = Curve::Zero(count);
    for (std::size_t pulse = 0; pulse < frames.size(); ++pulse) {
      const long end = std::min(count, std::lround(frames[pulse] + kHalfWidth) + 1);
      for (long frame = std::max(0L, std::lround(frames[pulse] - kHalfWidth)); frame < end; ++frame) {
        const double nearness = 1 - std::abs(static_cast<double>(frame) - frames[pulse]) / kHalfWidth;
        values[frame] = std::max(values[frame], static_cast<float>(heights[pulse] * nearness));
      }
    }
    return values;
  }
};

double nearest_of(const std::vector<double>& rising, double value) {
  const auto next = std::lower_bound(rising.begin(), rising.end() - 1, value);
  return next != rising.begin() && value - next[-1] < *next - value ? next[-1] : *next;
}

/// The tempo octave that asks the least change of speed.
double division_for(const VisualBeats& visual, const BeatMap& beats, double start, double seconds) {
  if (visual.period() == 0) return 1;
  const double period = seconds / (beats.beat_at(start + seconds) - beats.beat_at(start));
  return std::exp2(std::clamp(std::round(std::log2(period / visual.period())), -1.0, 1.0));
}

/// The beats at that octave count fully. Those between them, or between the music's own, count less.
Pulses music_pulses(const BeatMap& beats, double start, long frames, double division) {
  const double stride = division > 1 ? 0.5 : 1;
  Pulses pulses;
  for (long index = std::lround(std::ceil(beats.beat_at(start) / stride));; ++index) {
    const double frame = (beats.time_at(stride * static_cast<double>(index)) - start) * kVisualFps;
    if (frame >= static_cast<double>(frames - 1)) return pulses;
    pulses.frames.push_back(frame);
    pulses.heights.push_back(division == 1 || index % 2 == 0 ? 1 : 0.4);
  }
}

/// The motion's frame for each of the music's. It is warped in overlapping stretches.
std::vector<long> warped_frames(const Curve& motion, const Curve& music) {
  constexpr long kStretch = 1200;
  constexpr long kKept = 900;
  constexpr double kBendCost = 0.05;
  std::vector<long> sources = {0};
  while (sources.back() < motion.size() - 1) {
    const long first = sources.back();
    const long first_target = std::ssize(sources) - 1;
    const long count = std::min(kStretch, motion.size() - first);
    const WarpPath path =
        warp_path(motion.segment(first, count),
                  music.segment(first_target, std::min(2 * count, music.size() - first_target)),
                  PathEnd::kOpen, kBendCost);
    for (const auto& [source, target] : path.points) {
      if (count == kStretch && source > kKept) break;
      sources.resize(first_target + target + 1);
      sources.back() = first + source;
    }
  }
  return sources;
}

/// The same at an even speed between the beats that met, and with the corners rounded.
std::vector<double> evened_frames(const std::vector<long>& sources, const Pulses& music,
                                  const Pulses& motion) {
  constexpr double kLargestMiss = 2.5;
  constexpr double kRoundingFrames = 2.5;
  std::vector<double> targets = {0};
  std::vector<double> met = {0};
  for (const double frame : music.frames) {
    if (std::lround(frame) >= std::ssize(sources) || frame <= 0) continue;
    const auto source = static_cast<double>(sources[std::lround(frame)]);
    const double beat = nearest_of(motion.frames, source);
    if (std::abs(beat - source) > kLargestMiss || beat <= met.back()) continue;
    targets.push_back(frame);
    met.push_back(beat);
  }
  targets.push_back(targets.back() + 1);
  met.push_back(met.back() + 1);
  const BeatMap from(targets);
  const BeatMap to(met);
  std::vector<float> speeds;
  for (double reached = 0; reached < static_cast<double>(sources.back()) + kVisualFps;
       reached += speeds.back()) {
    const double wanted = to.time_at(from.beat_at(static_cast<double>(speeds.size() + 1)));
    speeds.push_back(static_cast<float>(std::clamp(wanted - reached, kSlowestWarp, kFastestWarp)));
  }
  const Curve rounded = smooth(Curve::Map(speeds.data(), std::ssize(speeds)), kRoundingFrames);
  std::vector<double> frames = {0};
  for (const double speed : rounded)
    frames.push_back(frames.back() + std::clamp(speed, kSlowestWarp, kFastestWarp));
  return frames;
}

}  // namespace

Alignment align_to_beats(const Motion& motion, const BeatMap& beats, double start) {
  const VisualBeats visual = visual_beats(motion);
  if (visual.times.empty()) return {motion, steps(0, 1, motion.frames())};
  Pulses own;
  for (std::size_t beat = 0; beat < visual.times.size(); ++beat) {
    own.frames.push_back(visual.times[beat] * kVisualFps);
    own.heights.push_back((1 + visual.strengths[beat]) / 2);
  }
  Alignment alignment{.division = division_for(visual, beats, start, motion.seconds())};
  const long count = std::lround(motion.seconds() * kVisualFps) + 1;
  const Pulses music = music_pulses(beats, start, 2 * count, alignment.division);
  const BeatMap warp(evened_frames(warped_frames(own.curve(count), music.curve(2 * count)), music, own));
  const double scale = kVisualFps / motion.fps;
  for (double frame = 0; frame <= static_cast<double>(motion.frames() - 1);
       frame = warp.time_at(static_cast<double>(alignment.frames.size()) * scale) / scale) {
    alignment.frames.push_back(frame);
  }
  alignment.motion = sample_frames(motion, alignment.frames, motion.fps);
  return alignment;
}

double mean_beat_distance(const std::vector<double>& beats, const std::vector<double>& visual) {
  if (beats.empty() || visual.empty()) return 0;
  double sum = 0;
  for (const double beat : beats) sum += std::abs(nearest_of(visual, beat) - beat);
  return sum / static_cast<double>(beats.size());
}

}  // namespace terpsi

#include "core/motion/clocks/alignment.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/motion/clocks/time_warp.hpp"
#include "core/motion/clocks/visual_beats.hpp"
#include "core/motion/clocks/warp_curve.hpp"

namespace terpsi {
namespace {

/// Moments in frames at kVisualFps, rising, and how much it counts to meet each.
struct Pulses {
  std::vector<double> frames, heights;

  /// The seconds of those that count fully, up to `end`.
  [[nodiscard]] std::vector<double> full_times(double end) const {
    std::vector<double> times;
    for (std::size_t pulse = 0; pulse < frames.size(); ++pulse) {
      if (heights[pulse] == 1 && frames[pulse] < end * kVisualFps)
        times.push_back(frames[pulse] / kVisualFps);
    }
    return times;
  }

  /// Each is a little wide, so that a near miss costs less than a far one.
  [[nodiscard]] Curve curve(Index count) const {
    constexpr double kHalfWidth = 3;
    Curve values = Curve::Zero(count);
    for (std::size_t pulse = 0; pulse < frames.size(); ++pulse) {
      const Index end = std::min(count, nearest_index(frames[pulse] + kHalfWidth) + 1);
      for (Index frame = std::max<Index>(0, nearest_index(frames[pulse] - kHalfWidth)); frame < end;
           ++frame) {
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

/// The music's beats. At twice its tempo the half beats count a little too, and at half every other beat
/// counts only that much.
Pulses music_pulses(const BeatMap& beats, double start, double seconds, double division) {
  constexpr double kMinorHeight = 0.15;
  const double stride = division > 1 ? 0.5 : 1;
  Pulses pulses;
  for (Index index = nearest_index(std::ceil(beats.beat_at(start) / stride));; ++index) {
    const double frame = (beats.time_at(stride * static_cast<double>(index)) - start) * kVisualFps;
    if (frame >= seconds * kVisualFps) return pulses;
    pulses.frames.push_back(frame);
    pulses.heights.push_back(division == 1 || index % 2 == 0 ? 1 : kMinorHeight);
  }
}

/// The motion's frame for each of the music's. It is warped in overlapping stretches.
std::vector<Index> warped_frames(const Curve& motion, const Curve& music) {
  constexpr Index kStretch = 1200;
  constexpr Index kKept = 900;
  constexpr double kBendCost = 0.02;
  std::vector<Index> sources = {0};
  while (sources.back() < motion.size() - 1) {
    const Index first = sources.back();
    const Index first_target = std::ssize(sources) - 1;
    const Index count = std::min(kStretch, motion.size() - first);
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

/// The start, and then each beat that the path has brought together with a visual beat.
std::vector<Meeting> meetings_on(const std::vector<Index>& sources, const Pulses& music,
                                 const Pulses& motion) {
  constexpr double kLargestMiss = 2.5;
  std::vector<Meeting> meetings = {{0, 0}};
  for (const double frame : music.frames) {
    if (nearest_index(frame) >= std::ssize(sources) || frame <= 0) continue;
    const auto source = static_cast<double>(sources[nearest_index(frame)]);
    const double beat = nearest_of(motion.frames, source);
    if (std::abs(beat - source) <= kLargestMiss && beat > meetings.back().source)
      meetings.push_back({frame, beat});
  }
  return meetings;
}

/// Visual beats count by their strength and, as far as the motion `keeps` a steady beat of its `own` (0 to
/// 1), by how near they lie to the place in that beat where most do.
Pulses motion_pulses(const VisualBeats& visual, const BeatMap& own, double keeps) {
  constexpr double kLeastHeight = 0.3;
  constexpr double kMostForPlace = 0.6;
  constexpr int kPlaces = 32;
  const auto nearness = [&](double place, double time) {
    return std::exp(4 * (std::cos(2 * std::numbers::pi * (place - own.beat_at(time))) - 1));
  };
  const double usual = std::ranges::max(steps(0, 1.0 / kPlaces, kPlaces), {}, [&](double place) {
    double sum = 0;
    for (std::size_t beat = 0; beat < visual.times.size(); ++beat)
      sum += visual.strengths[beat] * nearness(place, visual.times[beat]);
    return sum;
  });
  Pulses pulses;
  for (std::size_t beat = 0; beat < visual.times.size(); ++beat) {
    pulses.frames.push_back(visual.times[beat] * kVisualFps);
    pulses.heights.push_back(std::lerp(std::lerp(kLeastHeight, 1, visual.strengths[beat]),
                                       nearness(usual, visual.times[beat]), kMostForPlace * keeps));
  }
  return pulses;
}

/// The frames of `motion` that bring `own` onto `music`.
std::vector<double> frames_for(const Motion& motion, const Pulses& own, const Pulses& music, double accent) {
  const Index count = nearest_index(motion.seconds() * kVisualFps) + 1;
  const auto meetings = meetings_on(warped_frames(own.curve(count), music.curve(2 * count)), music, own);
  const BeatMap warp(frames_through(meetings, accent, static_cast<double>(count)));
  const double scale = kVisualFps / motion.fps;
  std::vector<double> frames;
  for (double frame = 0; frame <= static_cast<double>(motion.frames() - 1);
       frame = warp.time_at(static_cast<double>(frames.size()) * scale) / scale)
    frames.push_back(frame);
  return frames;
}

}  // namespace

Alignment align_to_beats(const Motion& motion, const BeatMap& beats, double start,
                         const WarpOptions& options) {
  VisualBeats visual = visual_beats(motion);
  Alignment best{motion, steps(0, 1, motion.frames()), division_for(visual, beats, start, motion.seconds())};
  if (visual.times.empty()) return best;
  const Pulses music = music_pulses(beats, start, 2 * motion.seconds(), best.division);
  const BeatMap own = guess_beats(motion, {});
  const double keeps =
      smoothstep(0.05, 0.2, groove(limb_steps(motion), (own.time_at(1) - own.time_at(0)) * motion.fps));
  double least = INFINITY;
  for (int round = 0; round < options.rounds; ++round) {
    const auto frames = frames_for(motion, motion_pulses(visual, own, keeps), music, options.accent);
    Motion warped = sample_frames(motion, frames, motion.fps);
    visual = visual_beats(warped);
    if (visual.times.empty() || frames.size() < 2) break;
    if (const double distance = mean_beat_distance(music.full_times(warped.seconds()), visual.times);
        distance < least) {
      least = distance;
      best = {std::move(warped), frames, best.division};
    }
    const BeatMap back(frames);
    for (double& time : visual.times) time = back.time_at(time * motion.fps) / motion.fps;
  }
  return best;
}

double mean_beat_distance(const std::vector<double>& beats, const std::vector<double>& visual) {
  if (beats.empty() || visual.empty()) return 0;
  double sum = 0;
  for (const double beat : beats) sum += std::abs(nearest_of(visual, beat) - beat);
  return sum / static_cast<double>(beats.size());
}

}  // namespace terpsi

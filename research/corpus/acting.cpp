#include "research/corpus/acting.hpp"

#include <algorithm>
#include <cmath>

#include "core/motion/cleanup/contacts.hpp"
#include "core/motion/editing/editing.hpp"

namespace terpsi {
namespace {

/// The moment that belongs on a beat, as a share of the action: the landing of a jump, or else the pose
/// that is least like those at its ends.
double accent_of(const Motion& action) {
  constexpr float kFlightHeight = 0.15F;
  Curve lift(action.frames());
  Curve strangeness(action.frames());
  for (Index frame = 0; frame < action.frames(); ++frame) {
    const Pose& pose = action.poses[frame];
    lift[frame] = body_lift(to_world(pose));
    strangeness[frame] = pose_distance(pose, action.poses.front()) + pose_distance(pose, action.poses.back());
  }
  Index accent = 0;
  if (lift.maxCoeff(&accent) > kFlightHeight) {
    while (accent + 1 < action.frames() && lift[accent] > 0.03F) ++accent;
  } else {
    strangeness.maxCoeff(&accent);
  }
  return static_cast<double>(accent) / static_cast<double>(std::max<Index>(1, action.frames() - 1));
}

/// Seconds to get from a dance into `pose`, or back. The floor is farther away.
double fade_seconds(const Pose& pose) {
  return 0.45 + 0.9 * std::max(0.0, 0.7 - pose.root.y());
}

/// In frames.
struct Fitting {
  Index start;   ///< Of the first repetition.
  Index length;  ///< Of each.
  Index room;    ///< From the start to where the fade out should begin.
};

Fitting fit_into_range(const Motion& action, Index step, Direction& direction) {
  constexpr double kMostHaste = 1.1;
  constexpr double kLongestOverrunSeconds = 0.9;
  const double fps = direction.fps;
  const double natural = action.seconds() * fps;
  const double accent = accent_of(action);
  const auto steps_in = [&](double frames) { return frames / static_cast<double>(step); };
  for (;; direction.end += step) {
    // Text only gains its weight over the ramp, so the action keeps clear of the range's edges.
    const double lead = (fade_seconds(action.poses.front()) + 0.35 * direction.ramp_seconds()) * fps;
    const double tail = (fade_seconds(action.poses.back()) + 0.2 * direction.ramp_seconds()) * fps;
    Fitting fitting{0, step * std::max<Index>(1, nearest_index(steps_in(natural))), 0};
    for (;; fitting.length -= step) {
      const double to_accent = accent * static_cast<double>(fitting.length);
      const double earliest = static_cast<double>(direction.first) + lead + to_accent;
      fitting.start = step * nearest_index(std::ceil(steps_in(earliest) - 0.2)) - nearest_index(to_accent);
      fitting.room = direction.end - nearest_index(tail) - fitting.start;
      if (fitting.length <= fitting.room || static_cast<double>(fitting.length - step) * kMostHaste < natural)
        break;
    }
    if (static_cast<double>(fitting.length - fitting.room) <= kLongestOverrunSeconds * fps) return fitting;
  }
}

/// The action over and over if it ends as it starts, held if it ends on the floor, and else once.
Motion filling_of(const Motion& action, const Fitting& fitting, double fps) {
  constexpr float kLargestSeam = 0.25F;
  const double pace = static_cast<double>(action.frames() - 1) / static_cast<double>(fitting.length);
  const Motion once = sample_frames(action, steps(0, pace, fitting.length), fps);
  Motion filling = once;
  if (pose_distance(action.poses.front(), action.poses.back()) < kLargestSeam) {
    while (filling.frames() + fitting.length <= fitting.room + nearest_index(0.2 * fps))
      append_smoothly(filling, once, nearest_index(0.25 * fps));
  } else if (action.poses.back().root.y() < 0.6F) {
    filling.poses.resize(std::max(fitting.length, fitting.room), action.poses.back());
  }
  return filling;
}

/// 0 well before 0, `time` well after it, and a smooth bend of half-width `ease` between.
double eased_start(double time, double ease) {
  return time >= ease ? time : std::pow(std::max(0.0, time + ease), 2) / (4 * ease);
}

}  // namespace

void act_out(Motion& dance, const Motion& action, Clock clock, Direction& direction, Random& random) {
  const double fps = direction.fps;
  const Index step = clock.unit == Clock::Unit::kBeats ? clock.rate : std::max(1, clock.rate / 8);
  Fitting fitting = fit_into_range(action, step, direction);
  // A dancer who has missed the first chance must know to take the next.
  if (fitting.length + step <= fitting.room && random.chance(0.2)) {
    fitting.start += step;
    fitting.room -= step;
  }
  const Motion filling = filling_of(action, fitting, fps);

  const double before = std::round(fade_seconds(filling.poses.front()) * fps);
  const double after = fade_seconds(filling.poses.back()) * fps;
  const auto last = static_cast<double>(filling.frames() - 1);
  const double ease = std::min(0.15 * fps, (last + 1) / 3);
  auto times = steps(-before, 1, nearest_index(before + last + after) + 1);
  Curve weights(times.size());
  for (Index frame = 0; frame < weights.size(); ++frame) {
    double& time = times[frame];
    weights[frame] = static_cast<float>(smoothstep(-before, 1.5 * ease, time) *
                                        (1 - smoothstep(last - 1.5 * ease, last + after, time)));
    time = last - eased_start(last - eased_start(time, ease), ease);
  }
  overlay(dance, sample_frames(filling, times, fps), fitting.start - nearest_index(before), weights);
}

}  // namespace terpsi

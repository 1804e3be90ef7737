#include "core/pipeline/arranging.hpp"

#include <algorithm>
#include <cmath>

#include "core/motion/cleanup/contacts.hpp"
#include "core/motion/editing/editing.hpp"

namespace terpsi {
namespace {

constexpr double kLeadInBeats = 2;
constexpr double kFadeBeats = 1;
constexpr double kBeatsToReturn = 32;
/// A dancer arrives in a pose a little after the beat on which it is seen to land.
constexpr double kSettlingBeats = 0.25;

double frame_of_beat(const Arrangement& arrangement, double beat) {
  return arrangement.clock.frame_at(arrangement.grid.map.time_at(beat), arrangement.grid.map);
}

double beat_of_frame(const Arrangement& arrangement, Index frame) {
  const BeatMap& map = arrangement.grid.map;
  return map.beat_at(arrangement.clock.time_of(static_cast<double>(frame), map));
}

bool is_directed(const Arrangement& arrangement, double from_beat, double to_beat) {
  return std::ranges::any_of(arrangement.directions, [&](const Direction& direction) {
    return beat_of_frame(arrangement, direction.first) < to_beat &&
           beat_of_frame(arrangement, direction.end) > from_beat;
  });
}

/// Between two beats, blends in by `weight_at(beat)` what is `danced` at `source_of(beat)`.
template <typename Source, typename Weight>
void blend_in(const Arrangement& arrangement, double from, double to, Source source_of, Weight weight_at,
              bool is_mirrored) {
  const Index first = std::max<Index>(0, nearest_index(frame_of_beat(arrangement, from)));
  const Index end = std::min(nearest_index(frame_of_beat(arrangement, to)), arrangement.dance.frames());
  if (end - first < 2) return;
  std::vector<double> sources;
  Curve weights(end - first);
  for (Index frame = first; frame < end; ++frame) {
    const double beat = beat_of_frame(arrangement, frame);
    sources.push_back(frame_of_beat(arrangement, source_of(beat)));
    weights[frame - first] = static_cast<float>(weight_at(beat));
  }
  Motion steps = sample_frames(arrangement.dance, sources, arrangement.dance.fps);
  if (is_mirrored) std::ranges::transform(steps.poses, steps.poses.begin(), mirrored);
  overlay(arrangement.dance, steps, first, weights);
}

const Pose& pose_at_beat(const Arrangement& arrangement, double beat) {
  const Motion& dance = arrangement.dance;
  return dance
      .poses[std::clamp(nearest_index(frame_of_beat(arrangement, beat)), Index{0}, dance.frames() - 1)];
}

/// Steps from elsewhere end `astray` of those that they replace. Left so, that would add up to leaving the
/// stage.
void return_to_path(const Arrangement& arrangement, double from_beat, const Vec3& astray) {
  for (Index frame = std::max<Index>(0, nearest_index(frame_of_beat(arrangement, from_beat)));
       frame < arrangement.dance.frames(); ++frame) {
    const double share =
        std::clamp((beat_of_frame(arrangement, frame) - from_beat) / kBeatsToReturn, 0.0, 1.0);
    arrangement.dance.poses[frame].root -= static_cast<float>(share) * horizontal(astray);
  }
}

/// How well a pose shows the `ending`, in about metres.
double likeness_to(Ending ending, const WorldPose& world) {
  const auto& at = world.positions;
  const auto standing = to_world(standing_pose()).positions;
  double raised = 0;
  for (const Joint hand : {kLeftWrist, kRightWrist})
    raised += (at[hand] - at[kPelvis] - standing[hand] + standing[kPelvis]).norm() / 2;
  const Vec3 hands = at[kLeftWrist] - at[kRightWrist];
  const double stance = (at[kLeftAnkle] - at[kRightAnkle]).norm();
  switch (ending) {
    case Ending::kHandsOut:
      return raised;
    case Ending::kOneArmUp:
      return 1.2 * std::abs(hands.y());
    case Ending::kWide:
      return 0.7 * (horizontal(hands).norm() + stance);
    case Ending::kLow:
      return 2.5 * std::min(0.4F, standing[kPelvis].y() - at[kPelvis].y()) + 0.5 * stance;
    case Ending::kLeaning:
      return 3 * std::abs(at[kHead].x() - at[kPelvis].x()) + 0.3 * raised;
    case Ending::kHandsIn:
      return 1 - (at[kLeftWrist] - at[kNeck]).norm() - (at[kRightWrist] - at[kNeck]).norm() + 0.5 * stance;
  }
  return 0;
}

/// High for a pose like the `ending` which faces front and could be held: on both feet, with the hips between
/// them.
double worth_as_ending(const Pose& pose, Ending ending) {
  const WorldPose world = to_world(pose);
  const double lift =
      std::max(foot_lift(world, kLegs[0]), foot_lift(world, kLegs[1])) - std::min(0.0F, body_lift(world));
  const Vec3 between_feet = (world.positions[kLeftFoot] + world.positions[kRightFoot] +
                             world.positions[kLeftAnkle] + world.positions[kRightAnkle]) /
                            4;
  const double lean = horizontal(pose.root - between_feet).norm();
  const double facing = (world.rotations[kSpine3] * Vec3::UnitZ()).z();
  return likeness_to(ending, world) + 0.5 * facing - 5 * lift - 2 * lean;
}

}  // namespace

void bring_back(const Arrangement& arrangement, const Reprise& reprise) {
  // The fades lie mostly before the bar lines, so that each new phrase is seen whole.
  double from = reprise.first - 0.75 * kFadeBeats;
  double to = reprise.first + reprise.beats + 0.25 * kFadeBeats;
  const int lag = reprise.first - reprise.source;
  if (is_directed(arrangement, from, to) || is_directed(arrangement, from - lag, to - lag)) return;
  // A fade from the floor to standing, or from facing away, would be no movement of a dancer's.
  const auto is_too_wide = [&](double beat) {
    constexpr float kWidestSeam = 0.42F;
    const Pose& source = pose_at_beat(arrangement, beat - lag);
    return pose_distance(pose_at_beat(arrangement, beat), reprise.is_mirrored ? mirrored(source) : source) >
           kWidestSeam;
  };
  while (from < to && is_too_wide(from + kFadeBeats / 2)) from += 1;
  while (from < to && is_too_wide(to - kFadeBeats / 2)) to -= 1;
  if (to - from < reprise.beats / 2.0) return;
  const Vec3 way_on = pose_at_beat(arrangement, to).root;
  blend_in(
      arrangement, from, to, [&](double beat) { return beat - lag; },
      [&](double beat) { return smoothstep(0, kFadeBeats, std::min(beat - from, to - beat)); },
      reprise.is_mirrored);
  return_to_path(arrangement, from, pose_at_beat(arrangement, to).root - way_on);
}

std::optional<int> closing_beat(const Song& song, const BeatGrid& grid) {
  constexpr float kAudibleDecibels = -22;
  constexpr double kShortestHold = 0.5;  // seconds
  constexpr double kLongestRing = 6;
  Curve loudness = song.rhythm.loudness;
  const auto last_above = [&](float decibels) {
    Index last = loudness.size() - 1;
    while (last >= 0 && loudness[last] < decibels) --last;
    return last;
  };
  const Index heard = last_above(kSilenceDecibels) + 1;
  if (heard == 0) return {};
  // A quiet close that outlasts any echo is still music, so levels then count from its own top.
  constexpr auto kQuietClose = static_cast<Index>(10 * kEnvelopeFps);
  if (heard - last_above(kAudibleDecibels) > kQuietClose + 1)
    loudness.array() -= loudness.segment(heard - kQuietClose, kQuietClose).maxCoeff();
  const Index last = std::min(heard - 1, last_above(kAudibleDecibels));
  const double end = std::min(static_cast<double>(last) / kEnvelopeFps, song.seconds - kShortestHold);
  const auto latest = static_cast<int>(std::floor(grid.map.beat_at(end) + 0.05));
  if (last < 0 || latest < 0 || latest > grid.beats()) return {};

  // A last chord rings on, so the dance closes on the last beat that is struck or still loud.
  const Index lately = std::min(last + 1, nearest_index(2 * kLongestRing * kEnvelopeFps));
  const double loud = std::min(-6.0, quantile(Curve(loudness.segment(last + 1 - lately, lately)), 0.5) - 3);
  const auto level = [&](double seconds) {
    return loudness[std::clamp(nearest_index(seconds * kEnvelopeFps), Index{0}, loudness.size() - 1)];
  };
  for (int beat = latest; beat >= 0 && end - grid.map.time_at(beat) < kLongestRing; --beat) {
    const double time = grid.map.time_at(beat);
    const float peak = std::max(level(time), level(time + 0.1));
    if (peak > loud || peak > std::max(level(time - 0.15) + 3, kAudibleDecibels)) return beat;
  }
  return latest;
}

void end_on_pose(const Arrangement& arrangement, int beat) {
  end_in_manner(arrangement, beat, Ending::kHandsOut);
}

void end_in_manner(const Arrangement& arrangement, int beat, Ending ending) {
  constexpr int kBeatsToChooseFrom = 32;
  const double from = beat - kLeadInBeats;
  const double end = beat_of_frame(arrangement, arrangement.dance.frames());
  if (is_directed(arrangement, from, end)) return;
  std::optional<int> best;
  double best_worth = 0;
  for (int source = std::max(static_cast<int>(kLeadInBeats), beat - kBeatsToChooseFrom); source <= beat;
       ++source) {
    if (is_directed(arrangement, source - kLeadInBeats, source + 1)) continue;
    const double seam = pose_distance(pose_at_beat(arrangement, from + kFadeBeats / 2),
                                      pose_at_beat(arrangement, source - kLeadInBeats + kFadeBeats / 2));
    const double worth = worth_as_ending(pose_at_beat(arrangement, source), ending) - seam;
    if (best && worth <= best_worth) continue;
    best = source;
    best_worth = worth;
  }
  if (!best) return;
  // The pace falls evenly to nothing around the beat.
  const auto source_of = [&, landing = *best](double own) {
    const double left = std::max(0.0, beat + kSettlingBeats - own);
    return landing - (left > 2 * kSettlingBeats ? left - kSettlingBeats : left * left / (4 * kSettlingBeats));
  };
  blend_in(
      arrangement, from, end, source_of, [&](double own) { return smoothstep(0, kFadeBeats, own - from); },
      /*is_mirrored=*/false);
}

}  // namespace terpsi

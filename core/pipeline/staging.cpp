#include "core/pipeline/staging.hpp"

#include <algorithm>
#include <cmath>

#include "core/motion/editing/editing.hpp"

namespace terpsi {
namespace {

double time_of_frame(const Arrangement& arrangement, Index frame) {
  return arrangement.clock.time_of(static_cast<double>(frame), arrangement.grid.map);
}

Index frame_at_time(const Arrangement& arrangement, double time) {
  return std::clamp(nearest_index(arrangement.clock.frame_at(time, arrangement.grid.map)), Index{0},
                    arrangement.dance.frames() - 1);
}

const Pose& pose_of(const Take& take, double time) {
  return take.motion.poses[std::clamp(nearest_index((time - take.start) * take.motion.fps), Index{0},
                                      take.motion.frames() - 1)];
}

/// Turns the dancer, steps and all, by `turn` between the two times, and leaves it so.
void turn_dance(const Arrangement& arrangement, double from, double to, float turn) {
  if (turn == 0) return;
  auto& poses = arrangement.dance.poses;
  const Index first = frame_at_time(arrangement, from);
  Vec3 before = poses[first].root;
  for (Index frame = first + 1; frame < arrangement.dance.frames(); ++frame) {
    const Quat turned =
        yaw(turn * static_cast<float>(smoothstep(from, to, time_of_frame(arrangement, frame))));
    Pose& pose = poses[frame];
    const Vec3 step = pose.root - std::exchange(before, pose.root);
    pose.root = poses[frame - 1].root + turned * step;
    pose.rotations[kPelvis] = turned * pose.rotations[kPelvis];
  }
}

struct Share {
  BodyPart part;
  float weight;
};

/// What a take that does not need the whole body gives to the one under it.
std::vector<Share> shares_of_body(const Take& take) {
  if (take.leg_share < 1) return {{BodyPart::kTrunkAndLegs, take.leg_share}};
  constexpr float kArmMoves = 0.2F;    // metres
  constexpr float kHeadMoves = 0.25F;  // radians
  // The rest of the upper body keeps a little of its dance, which would otherwise hide the gesture.
  constexpr float kCalming = 0.72F;
  const auto from_chest = [](const WorldPose& world, Joint joint) -> Vec3 {
    return world.rotations[kSpine3].conjugate() * (world.positions[joint] - world.positions[kSpine3]);
  };
  const WorldPose at_ease = to_world(standing_pose());
  std::array<float, 2> reaches{};
  float nod = 0;
  for (const WorldPose& world : to_world(take.motion)) {
    for (const Joint wrist : {kLeftWrist, kRightWrist}) {
      float& reach = reaches[wrist - kLeftWrist];
      reach = std::max(reach, (from_chest(world, wrist) - from_chest(at_ease, wrist)).norm());
    }
    nod = std::max(nod, world.rotations[kHead].angularDistance(world.rotations[kSpine3]));
  }
  const float farthest = std::max(reaches[0], reaches[1]);
  if (farthest < kArmMoves && nod > kHeadMoves) return {{BodyPart::kHead, 1}};
  std::vector<Share> shares;
  if (!take.is_added) shares.push_back({BodyPart::kUpperBody, kCalming});
  if (farthest < kArmMoves || reaches[0] > 0.45F * farthest) shares.push_back({BodyPart::kLeftArm, 1});
  if (farthest < kArmMoves || reaches[1] > 0.45F * farthest) shares.push_back({BodyPart::kRightArm, 1});
  return shares;
}

/// Seconds for the way between the take and what is under it, at `time`.
double fade_at(const Arrangement& arrangement, const Take& take, double time) {
  const Pose& under = arrangement.dance.poses[frame_at_time(arrangement, time)];
  Pose over = pose_of(take, time);
  // Few joints move with the arms, and they have far to go.
  const double slowness = take.leaves_legs_free ? 3.5 : 2;
  if (take.leaves_legs_free) take_part(over, under, BodyPart::kTrunkAndLegs);
  return std::clamp(0.12 + slowness * pose_distance(under, over), 0.15, 1.1);
}

void lay_in_take(const Arrangement& arrangement, Take take, float facing, float weight) {
  rotate(take.motion, yaw(facing));
  turn_dance(arrangement, take.from, take.to, take.turn);
  const double rise = take.from - fade_at(arrangement, take, take.from);
  const double fall = take.to + fade_at(arrangement, take, take.to);
  const Index first = frame_at_time(arrangement, rise);
  const Index count = frame_at_time(arrangement, fall) + 1 - first;
  if (count < 2) return;
  std::vector<double> sources;
  Curve weights(count);
  for (Index frame = 0; frame < count; ++frame) {
    const double time = time_of_frame(arrangement, first + frame);
    sources.push_back((time - take.start) * take.motion.fps);
    weights[frame] = weight * static_cast<float>(smoothstep(rise, take.from, time) *
                                                 (1 - smoothstep(take.to, fall, time)));
  }
  const Motion over = sample_frames(take.motion, sources, arrangement.dance.fps);
  if (!take.leaves_legs_free && take.leg_share == 1) return overlay(arrangement.dance, over, first, weights);
  Motion mixed{over.fps,
               {arrangement.dance.poses.begin() + first, arrangement.dance.poses.begin() + first + count}};
  for (const auto& [part, share] : shares_of_body(take)) {
    for (Index frame = 0; frame < count; ++frame)
      take_part(mixed.poses[frame], over.poses[frame], part, share);
  }
  overlay(arrangement.dance, mixed, first, weights);
}

}  // namespace

std::vector<Steer> steers_for(const std::vector<Slot>& slots, const BeatMap& beats, Clock clock) {
  const auto frame_on_beat = [&](double time) {
    return nearest_index(clock.frame_at(beats.time_at(std::round(beats.beat_at(time))), beats));
  };
  std::vector<Steer> steers;
  float facing = 0;
  for (const Slot& slot : slots) {
    Steer& steer = steers.emplace_back(Steer{frame_on_beat(slot.from), frame_on_beat(slot.to), slot.manner});
    for (const Take& take : slot.takes) {
      if (take.leaves_legs_free) continue;
      steer.carried += yaw(facing) * horizontal(pose_of(take, take.to).root - pose_of(take, take.from).root);
      facing += take.turn;
    }
  }
  return steers;
}

float lay_in(const Arrangement& arrangement, const std::vector<Slot>& slots, float weight) {
  float facing = 0;
  for (const Slot& slot : slots) {
    for (const Take& take : slot.takes) {
      lay_in_take(arrangement, take, facing, weight);
      facing += take.turn;
    }
  }
  return facing;
}

void turn_to_front(const Arrangement& arrangement, double time, float turn) {
  constexpr double kRadiansPerSecond = 2.6;
  const float back = -std::remainder(turn, 2 * kPi);
  turn_dance(arrangement, time, time + 0.3 + std::abs(back) / kRadiansPerSecond, back);
}

}  // namespace terpsi

#include "core/motion/retargeting/retarget.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/motion/cleanup/contacts.hpp"
#include "core/motion/cleanup/footing.hpp"
#include "core/motion/retargeting/bone_search.hpp"
#include "core/motion/retargeting/rig_fit.hpp"

namespace terpsi {
namespace {

/// A rest with no shape, as where every frame gives its own positions, is made up for by the frames.
BoneMap bones_of(const RigMotion& source, const BoneChoices& choices) {
  try {
    return find_bones(source.rig, rest_pose(source.rig), choices);
  } catch (const Error&) {
    for (const Index frame : {Index{0}, source.frames / 2}) {
      try {
        return find_bones(source.rig, source.pose_at(frame), choices);
      } catch (const Error&) {
        continue;
      }
    }
    throw;
  }
}

/// The frame in which the body stands straightest.
Index plainest_frame(const RigMotion& source, const BoneMap& map) {
  constexpr Index kMostTried = 300;
  Index best = 0;
  float straightest = -INFINITY;
  for (Index frame = 0; frame < source.frames; frame += 1 + source.frames / kMostTried) {
    const RigPose pose = source.pose_at(frame);
    const auto at = [&](int joint) { return pose[map[joint]].translation; };
    const Vec3 up = bone_search::trunk_of(map.bones, pose).normalized();
    float straightness = 4 * up.cwiseAbs().maxCoeff() + (is_fit_for_rest(map, pose) ? 1.0F : 0.0F);
    for (const auto& [top, middle, end] : bone_search::kLimbs) {
      const Vec3 upper = (at(middle) - at(top)).normalized();
      const Vec3 lower = (at(end) - at(middle)).normalized();
      straightness += top <= kRightHip ? -2 * up.dot(upper + lower) : 0.5F * upper.dot(lower);
    }
    if (straightness > straightest) std::tie(best, straightest) = std::pair(frame, straightness);
  }
  return best;
}

/// Whether the motion leaps from a first frame that is the rest pose, or stands with straight arms out.
bool starts_with_reference(const RigMotion& source, const BoneMap& map, float metres) {
  if (source.frames < 3) return false;
  const std::array poses = {source.pose_at(0), source.pose_at(1), source.pose_at(2)};
  std::array<float, 2> moves{};
  bool is_at_rest = true;
  bool is_straight = true;
  const auto at = [&](int joint, int frame = 0) -> Vec3 {
    return metres * poses[frame][map[joint]].translation;
  };
  for (const auto& [top, middle, end] : bone_search::kLimbs) {
    for (const int step : {0, 1}) moves[step] += (at(end, step + 1) - at(end, step)).norm() / 4;
    is_at_rest = is_at_rest && poses[0][map[middle]].rotation.angularDistance(Quat::Identity()) < 1e-3F;
    is_straight =
        is_straight && (at(middle) - at(top)).normalized().dot((at(end) - at(middle)).normalized()) > 0.94F;
  }
  const bool has_arms_out = is_straight && (at(kLeftWrist) - at(kRightWrist)).norm() > 0.9F;
  return (is_at_rest || has_arms_out) && moves[0] > 0.06F + 5 * moves[1];
}

Pose copied_pose(const RigPose& source, const BoneMap& map, const RigFit& fit) {
  std::vector<Quat> trunk = {source[map[kPelvis]].rotation};
  for (const int bone : map.spine) trunk.push_back(source[bone].rotation);
  Pose pose;
  std::array<Quat, kJointCount> world;
  for (int joint = 0; joint < kJointCount; ++joint) {
    const Quat above = joint == kPelvis ? Quat::Identity() : world[kParents[joint]];
    if (joint == kSpine1 || joint == kSpine2) {
      world[joint] = along_chain(trunk, joint == kSpine1 ? 1 / 3.0F : 2 / 3.0F) * fit.alignments[joint];
    } else {
      world[joint] = map[joint] < 0 ? above : source[map[joint]].rotation * fit.alignments[joint];
    }
    pose.rotations[joint] = (above.conjugate() * world[joint]).normalized();
  }
  // Rigs put their root at different heights, but agree on the hips.
  pose.root = (fit.metres * (source[map[kLeftHip]].translation + source[map[kRightHip]].translation) -
               world[kPelvis] * (rest_offset(kLeftHip) + rest_offset(kRightHip))) /
              2;
  return pose;
}

/// A body that swims or flies along Z has its feet anywhere, and one that stands has them near zero.
bool stands_on_z_floor(const Motion& motion) {
  const Matrix positions = joint_positions(motion);
  const Curve feet =
      positions.col(Index{3} * kLeftFoot + 2).cwiseMin(positions.col(Index{3} * kRightFoot + 2));
  return quantile(feet, 0.1) > -0.15 && quantile(feet, 0.7) < 0.15 && stands_along(positions, Vec3::UnitZ());
}

/// Another axis is taken to be up if the spine points along it for most of the motion, and either does so at
/// rest too or stands on a floor across it.
Quat uprighting(const Motion& motion, const std::optional<Vec3>& rest_up) {
  Vec3 sum = Vec3::Zero();
  for (const Pose& pose : motion.poses) sum += pose.rotations[kPelvis] * Vec3::UnitY();
  const Vec3 up = nearest_axis(sum);
  const auto along = std::ranges::count_if(motion.poses, [&](const Pose& pose) {
    return (pose.rotations[kPelvis] * Vec3::UnitY()).dot(up) > 0.7F;
  });
  if (up == Vec3::UnitY() || 2 * along <= motion.frames()) return Quat::Identity();
  if (rest_up != up && !(up == Vec3::UnitZ() && stands_on_z_floor(motion))) return Quat::Identity();
  return up == -Vec3::UnitY() ? from_rotation_vector({kPi, 0, 0}) : shortest_arc(up, Vec3::UnitY());
}

/// `balls` are where the source has them. Without a `lift` to take off those, the hips keep their mean
/// height.
void keep_footing(Motion& motion, const std::vector<std::array<Vec3, 2>>& balls, std::optional<float> lift) {
  const auto world = to_world(motion);
  std::vector<std::array<CopiedLeg, 2>> legs(world.size());
  double mean_rise = 0;
  float widest_miss = 0;
  for (std::size_t frame = 0; frame < world.size(); ++frame) {
    for (int side = 0; side < 2; ++side) {
      const auto& [hip, knee, ankle, foot] = kLegs[side];
      const auto& at = world[frame].positions;
      legs[frame][side] = {at[hip],
                           at[knee],
                           at[ankle],
                           world[frame].rotations[hip] * Vec3::UnitX(),
                           balls[frame][side] - at[foot],
                           balls[frame][side].y()};
      mean_rise += legs[frame][side].miss.y() / static_cast<double>(2 * world.size());
      widest_miss = std::max(widest_miss, legs[frame][side].miss.norm());
    }
  }
  if (widest_miss < 1e-3F) return;  // SMPL's own proportions
  for (auto& pair : legs) {
    for (CopiedLeg& leg : pair) leg.miss.y() -= lift.value_or(static_cast<float>(mean_rise));
  }
  const auto footings = plant_feet(legs, motion.fps);
  for (std::size_t frame = 0; frame < world.size(); ++frame) {
    Pose& pose = motion.poses[frame];
    const auto& turns = world[frame].rotations;
    pose.root += footings[frame].shift;
    for (int side = 0; side < 2; ++side) {
      const Leg& leg = kLegs[side];
      const Quat thigh = footings[frame].thighs[side] * turns[leg.hip];
      const Quat shin = footings[frame].shins[side] * turns[leg.knee];
      pose.rotations[leg.hip] = (turns[kPelvis].conjugate() * thigh).normalized();
      pose.rotations[leg.knee] = (thigh.conjugate() * shin).normalized();
      pose.rotations[leg.ankle] = (shin.conjugate() * turns[leg.ankle]).normalized();
    }
  }
}

}  // namespace

Retargeted retarget_from_rig(const RigMotion& source, const BoneChoices& choices) {
  if (source.frames < 1) throw Error("it has no frames");
  const auto bones = bones_of(source, choices);
  Retargeted result{{source.fps, {}}, bones};
  const BoneMap& map = result.bones;
  RigPose rest = rest_pose(source.rig);
  const bool has_own_rest = is_fit_for_rest(map, rest);
  if (!has_own_rest) rest = source.pose_at(plainest_frame(source, map));
  const RigFit fit(map, rest);
  result.is_smpl =
      std::ranges::all_of(std::array{kPelvis, kSpine3, kLeftAnkle, kLeftElbow},
                          [&](Joint joint) { return source.rig[map[joint]].name == kJointNames[joint]; });
  result.had_reference_frame = starts_with_reference(source, map, fit.metres);

  std::vector<std::array<Vec3, 2>> balls;
  for (Index frame = result.had_reference_frame ? 1 : 0; frame < source.frames; ++frame) {
    RigPose pose = source.pose_at(frame);
    for (std::size_t bone = 0; bone < pose.size(); ++bone)
      pose[bone].rotation *= rest[bone].rotation.conjugate();
    const auto ball_of = [&](int side) -> Vec3 {
      const RigTransform& ankle = pose[map[kLegs[side].ankle]];
      return fit.metres * (ankle.translation + ankle.rotation * fit.balls[side]);
    };
    balls.push_back({ball_of(0), ball_of(1)});
    result.motion.poses.push_back(copied_pose(pose, map, fit));
    if (!(balls.back()[0].norm() + balls.back()[1].norm() < 1e6F) ||
        !joint_positions({1, {result.motion.poses.back()}}).allFinite())
      throw Error("frame {} has a pose that is not real: its values are too large, or a bone has no size",
                  frame);
  }
  const Quat upright = uprighting(
      result.motion,
      has_own_rest ? std::optional(nearest_axis(fit.alignments[kPelvis] * Vec3::UnitY())) : std::nullopt);
  rotate(result.motion, upright);
  for (auto& pair : balls) pair = {upright * pair[0], upright * pair[1]};
  keep_footing(result.motion, balls, has_own_rest ? fit.ball_lift : std::nullopt);
  return result;
}

Motion retarget_to_smpl(const std::vector<RigJoint>& rig, Index frames, double fps,
                        const std::function<RigTransform(Index, int)>& transform_at) {
  if (frames == 0) return {fps, {}};
  std::vector<RigPose> poses(frames, RigPose(rig.size()));
  for (Index frame = 0; frame < frames; ++frame) {
    for (int joint = 0; joint < std::ssize(rig); ++joint) poses[frame][joint] = transform_at(frame, joint);
  }
  return retarget_from_rig({rig, frames, fps, [&](Index frame) { return world_pose(rig, poses[frame]); }})
      .motion;
}

}  // namespace terpsi

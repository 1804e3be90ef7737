#include <algorithm>
#include <memory>

#include "core/base/error.hpp"
#include "core/motion/cleanup/footing.hpp"
#include "core/motion/retargeting/bone_search.hpp"
#include "core/motion/retargeting/retarget.hpp"
#include "core/motion/retargeting/rig_fit.hpp"

namespace terpsi {
namespace {

/// Moves a rig as a humanoid, whatever hangs from what in its file: feet may belong to the root, and thighs
/// to the spine.
class Puppet {
 public:
  Puppet(const Motion& motion, const Rig& rig, const BoneMap& map)
      : motion_(motion), map_(map), rest_(rest_pose(rig)), fit_(map, rest_), carriers_(rig.size(), -1) {
    for (const int bone : map.spine) carriers_[bone] = bone;
    for (const int bone : map.bones) {
      if (bone >= 0) carriers_[bone] = bone;
    }
    choose_carriers(rig);
    for (const auto& limb : bone_search::kLimbs) {
      carry_second_chains(rig, limb);
      carry_loose_fingers(rig, map[limb[1]], map[limb[2]]);
    }
    std::vector<std::array<CopiedLeg, 2>> legs;
    for (const Pose& pose : motion.poses) legs.push_back(legs_of(to_world(pose)));
    footings_ = plant_feet(legs, motion.fps);
  }

  [[nodiscard]] RigPose pose_at(Index frame) const {
    WorldPose world = to_world(motion_.poses.at(frame));
    const Footing& footing = footings_[frame];
    for (int side = 0; side < 2; ++side) {
      const Leg& leg = kLegs[side];
      world.positions[leg.hip] += footing.shift;
      world.rotations[leg.hip] = footing.thighs[side] * world.rotations[leg.hip];
      world.rotations[leg.knee] = footing.shins[side] * world.rotations[leg.knee];
    }
    RigPose pose = mapped_bones(world);
    for (int bone = 0; bone < std::ssize(pose); ++bone) {
      if (carriers_[bone] >= 0 && carriers_[bone] != bone)
        pose[bone] = {carried(pose, carriers_[bone], bone), pose[carriers_[bone]].rotation};
    }
    return pose;
  }

 private:
  [[nodiscard]] Vec3 carried(const RigPose& pose, int carrier, int bone) const {
    return pose[carrier].translation +
           pose[carrier].rotation * (rest_[bone].translation - rest_[carrier].translation);
  }

  /// A bone goes with the mapped bone that it hangs from. One that hangs from none goes with the nearest, if
  /// it is part of the body, like a hip above the pelvis or a Rigify breast, and not a root on the floor.
  void choose_carriers(const Rig& rig) {
    const std::vector<int> mapped = carriers_;
    const Vec3 up = fit_.alignments[kLeftAnkle] * Vec3::UnitY();
    std::vector<bool> hangs(rig.size());
    for (int bone = 0; bone < std::ssize(rig); ++bone) {
      const int parent = rig[bone].parent;
      hangs[bone] = mapped[bone] >= 0 || (parent >= 0 && hangs[parent]);
      if (mapped[bone] >= 0) continue;
      if (parent >= 0) carriers_[bone] = carriers_[parent];
      const auto gap_to = [&](int other) {
        return other < 0 ? INFINITY : (rest_[other].translation - rest_[bone].translation).norm();
      };
      const int nearest =
          is_within(rig, map_[kPelvis], bone) ? map_[kPelvis] : std::ranges::min(mapped, {}, gap_to);
      const bool is_off_floor =
          fit_.metres * up.dot(rest_[bone].translation - rest_[map_[kLeftAnkle]].translation) > -0.02F;
      if (!hangs[bone] && rig[bone].is_skinned && is_off_floor && fit_.metres * gap_to(nearest) < 0.25F)
        carriers_[bone] = nearest;
    }
  }

  [[nodiscard]] float rest_gap(int one, int other) const {
    return fit_.metres * (rest_[one].translation - rest_[other].translation).norm();
  }

  /// `bone` takes with it all below that went as it did.
  void hand_over(const Rig& rig, int bone, int carrier) {
    const int before = carriers_[bone];
    for (int below = bone; below < std::ssize(rig); ++below) {
      if (carriers_[below] == before && before != below && is_within(rig, below, bone))
        carriers_[below] = carrier;
    }
  }

  /// A chain that lies on a limb's own goes with it. MikuMikuDance's meshes follow such legs, by constraints
  /// that an exported file does not keep.
  void carry_second_chains(const Rig& rig, const std::array<Joint, 3>& limb) {
    const auto twin_from = [&](int bone, Joint joint) {
      while (bone >= 0 && !(rest_gap(bone, map_[joint]) < 0.01F)) bone = rig[bone].parent;
      return bone >= 0 && carriers_[bone] != bone && !is_within(rig, map_[joint], bone) ? bone : -1;
    };
    for (int end = 0; end < std::ssize(rig); ++end) {
      if (!rig[end].is_skinned || twin_from(end, limb[2]) != end) continue;
      const int middle = twin_from(end, limb[1]);
      const int top = twin_from(middle, limb[0]);
      if (top < 0) continue;
      for (const auto& [bone, joint] : {std::pair(top, limb[0]), {middle, limb[1]}, {end, limb[2]}})
        hand_over(rig, bone, map_[joint]);
    }
  }

  /// Where fingers hang from the forearm, one stands for the wrist, and the others go with it.
  void carry_loose_fingers(const Rig& rig, int middle, int end) {
    std::vector<int> fingers;
    for (int bone = 0; bone < std::ssize(rig); ++bone) {
      if (rig[bone].parent == rig[end].parent && carriers_[bone] == middle && bone != middle &&
          rest_gap(bone, end) < 0.3F * rest_gap(middle, end) && !bone_search::is_helper(rig[bone].name) &&
          std::ranges::count(rig, bone, &RigJoint::parent) > 0)
        fingers.push_back(bone);
    }
    if (fingers.size() < 2) return;
    for (const int finger : fingers) hand_over(rig, finger, end);
  }

  /// The other bones are left at rest.
  [[nodiscard]] RigPose mapped_bones(const WorldPose& world) const {
    RigPose pose = rest_;
    const auto turn_of = [&](int joint) {
      return Quat(world.rotations[joint] * fit_.alignments[joint].conjugate());
    };
    const Vec3 hips = (rest_[map_[kLeftHip]].translation + rest_[map_[kRightHip]].translation) / 2;
    pose[map_[kPelvis]] = {(world.positions[kLeftHip] + world.positions[kRightHip]) / (2 * fit_.metres) +
                               turn_of(kPelvis) * (rest_[map_[kPelvis]].translation - hips),
                           turn_of(kPelvis)};

    const std::vector<Quat> trunk = {turn_of(kPelvis), turn_of(kSpine1), turn_of(kSpine2), turn_of(kSpine3)};
    int below = map_[kPelvis];
    float climbed = 0;
    for (const int bone : map_.spine) {
      if (bone != map_[kPelvis])
        pose[bone] = {carried(pose, below, bone),
                      along_chain(trunk, ++climbed / static_cast<float>(map_.spine.size()))};
      below = bone;
    }
    for (int joint = 1; joint < kJointCount; ++joint) {
      if (map_[joint] < 0 || joint == kSpine1 || joint == kSpine2 || joint == kSpine3) continue;
      int above = kParents[joint];
      while (map_[above] < 0) above = kParents[above];
      pose[map_[joint]] = {carried(pose, map_[above], map_[joint]), turn_of(joint)};
    }
    return pose;
  }

  [[nodiscard]] std::array<CopiedLeg, 2> legs_of(const WorldPose& world) const {
    const RigPose pose = mapped_bones(world);
    const auto at = [&](Joint joint) -> Vec3 { return fit_.metres * pose[map_[joint]].translation; };
    std::array<CopiedLeg, 2> legs;
    for (int side = 0; side < 2; ++side) {
      const auto& [hip, knee, ankle, foot] = kLegs[side];
      const Vec3 ball = at(ankle) + fit_.metres * (pose[map_[ankle]].rotation * fit_.balls[side]);
      const Vec3 goal = world.positions[foot] + Vec3(0, fit_.ball_lift.value_or(0), 0);
      legs[side] = {at(hip),     at(knee), at(ankle), world.rotations[hip] * Vec3::UnitX(),
                    goal - ball, goal.y()};
    }
    return legs;
  }

  Motion motion_;
  BoneMap map_;
  RigPose rest_;
  RigFit fit_;
  std::vector<int> carriers_;  // for each bone: itself if it is mapped, the bone that it moves with, or -1
  std::vector<Footing> footings_;
};

}  // namespace

BoneMap find_bones_at_rest(const Rig& rig, const BoneChoices& choices) {
  const RigPose rest = rest_pose(rig);
  BoneMap map = find_bones(rig, rest, choices);
  if (!bone_search::has_legs_under_spine(map.bones, rest)) {
    throw Error(
        "it does not stand on two legs at rest. These bones were not found under its spine: left_knee, "
        "left_ankle, right_knee, right_ankle");
  }
  return map;
}

RigMotion retarget_onto_rig(const Motion& motion, const Rig& rig, const BoneMap& map) {
  const auto puppet = std::make_shared<const Puppet>(motion, rig, map);
  return {rig, motion.frames(), motion.fps, [puppet](Index frame) { return puppet->pose_at(frame); }};
}

}  // namespace terpsi

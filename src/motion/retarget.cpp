#include "terpsi/motion/retarget.hpp"

#include <algorithm>
#include <optional>

#include "terpsi/base/text.hpp"

namespace terpsi {
namespace {

/// For each SMPL joint, the rig joint that drives it, or -1.
using JointMap = std::array<int, kJointCount>;

std::optional<int> find_named(const std::vector<RigJoint>& rig, const std::vector<std::string>& names) {
  for (const auto& name : names) {
    for (int index = 0; index < std::ssize(rig); ++index) {
      std::string_view own = rig[index].name;
      own.remove_prefix(own.starts_with("DEF-") ? 4 : own.rfind(':') + 1);
      if (plain_name(own) == name) return index;
    }
  }
  return std::nullopt;
}

int find_limb_joint(const std::vector<RigJoint>& rig, Joint joint, std::string_view aliases) {
  const std::string side = kJointNames[joint].starts_with("left") ? "left" : "right";
  std::vector<std::string> names;
  for (const auto alias : split(aliases)) {
    names.push_back(fmt::format("{}{}", side, alias));
    names.push_back(fmt::format("{}{}", side[0], alias));
    names.push_back(fmt::format("{}{}", alias, side[0]));
  }
  if (const auto found = find_named(rig, names)) return *found;
  throw Error(
      "the skeleton has no joint that is recognisably its {}; SMPL, Mixamo, CMU, Daz, Unreal and Rigify "
      "names are known",
      kJointNames[joint]);
}

int first_child(const std::vector<RigJoint>& rig, int parent) {
  if (parent < 0) return -1;
  const auto found = std::ranges::find(rig, parent, &RigJoint::parent);
  return found == rig.end() ? -1 : static_cast<int>(found - rig.begin());
}

int common_ancestor(const std::vector<RigJoint>& rig, int one, int other) {
  while (one != other) {
    int& later = one > other ? one : other;
    later = rig[later].parent;
  }
  return one;
}

/// Names disagree about hips, shoulders and feet, so only the middle and end of each limb go by name.
JointMap map_joints(const std::vector<RigJoint>& rig) {
  JointMap map;
  map.fill(-1);
  for (const Leg& leg : kLegs) {
    map[leg.knee] = find_limb_joint(rig, leg.knee, "knee shin calf lowerleg leg");
    map[leg.hip] = rig[map[leg.knee]].parent;
    map[leg.ankle] = find_limb_joint(rig, leg.ankle, "ankle foot");
    map[leg.foot] = first_child(rig, map[leg.ankle]);
  }
  for (const Joint elbow : {kLeftElbow, kRightElbow}) {
    const auto wrist = static_cast<Joint>(elbow + 2);
    map[elbow] = find_limb_joint(rig, elbow, "elbow forearm lowerarm");
    map[wrist] = find_limb_joint(rig, wrist, "wrist hand");
    map[wrist + 2] = find_named(rig, {plain_name(kJointNames[wrist + 2])}).value_or(-1);
    if (map[wrist + 2] == map[wrist]) map[wrist + 2] = -1;
    map[kParents[elbow]] = rig[map[elbow]].parent;
  }
  if (std::min({map[kLeftHip], map[kRightHip], map[kLeftShoulder], map[kRightShoulder]}) < 1) {
    throw Error("the skeleton is not a humanoid: a limb starts at its root");
  }
  map[kPelvis] = common_ancestor(rig, map[kLeftHip], map[kRightHip]);
  map[kSpine3] = common_ancestor(rig, map[kLeftShoulder], map[kRightShoulder]);
  for (const Joint shoulder : {kLeftShoulder, kRightShoulder}) {
    if (const int above = rig[map[shoulder]].parent; above != map[kSpine3]) map[kParents[shoulder]] = above;
  }
  std::vector<int> spine;  // downwards from below the chest
  for (int joint = rig[map[kSpine3]].parent; joint > map[kPelvis]; joint = rig[joint].parent)
    spine.push_back(joint);
  if (!spine.empty()) {
    map[kSpine1] = spine.back();
    map[kSpine2] = spine[(spine.size() - 1) / 2];
  }
  map[kHead] = find_named(rig, {"head"}).value_or(-1);
  map[kNeck] = find_named(rig, {"neck", "neck01"}).value_or(-1);
  return map;
}

/// For each SMPL joint, the rotation that lays its rest pose on the rig's.
std::array<Quat, kJointCount> rest_alignments(const std::vector<Vec3>& rest, const JointMap& map) {
  const auto smpl = to_world(Pose()).positions;
  const auto torso_frame = [](auto at) {
    return frame_from(at(kLeftHip) - at(kRightHip),
                      at(kLeftShoulder) + at(kRightShoulder) - at(kLeftHip) - at(kRightHip));
  };
  std::array<Quat, kJointCount> alignments;
  alignments[kPelvis] = torso_frame([&](Joint joint) { return rest[map[joint]]; }) *
                        torso_frame([&](Joint joint) { return smpl[joint]; }).conjugate();
  alignments.fill(Quat(alignments[kPelvis]));
  for (const Joint end :
       {kLeftKnee, kRightKnee, kLeftAnkle, kRightAnkle, kLeftElbow, kRightElbow, kLeftWrist, kRightWrist}) {
    const int start = kParents[end];
    const Quat above = alignments[kParents[start]];
    alignments[start] = shortest_arc(above * rest_offset(end), rest[map[end]] - rest[map[start]]) * above;
    alignments[end] = alignments[start];
  }
  for (const Joint hand : {kLeftHand, kRightHand}) alignments[hand] = alignments[kParents[hand]];
  // Feet rest flat, however the legs stand.
  for (const Leg& leg : kLegs) alignments[leg.ankle] = alignments[kPelvis];
  return alignments;
}

/// Z is taken to be up only if the spine points along it both at rest and for most of the motion.
void stand_up_if_z_is_up(Motion& motion, const Quat& rest_alignment) {
  const auto points_along_z = [](const Quat& pelvis) { return (pelvis * Vec3::UnitY()).z() > 0.7F; };
  const auto lying = std::ranges::count_if(
      motion.poses, [&](const Pose& pose) { return points_along_z(pose.rotations[kPelvis]); });
  if (points_along_z(rest_alignment) && 2 * lying > motion.frames()) rotate(motion, z_up_to_y_up());
}

}  // namespace

Motion retarget_to_smpl(const std::vector<RigJoint>& rig, long frames, double fps,
                        const std::function<RigTransform(long, int)>& transform_at) {
  const JointMap map = map_joints(rig);
  std::vector<Vec3> rest;
  rest.reserve(rig.size());
  for (const RigJoint& joint : rig)
    rest.emplace_back(joint.parent < 0 ? Vec3::Zero() : Vec3(rest[joint.parent] + joint.offset));
  const float leg = (rest[map[kLeftKnee]] - rest[map[kLeftHip]]).norm() +
                    (rest[map[kLeftAnkle]] - rest[map[kLeftKnee]]).norm();
  if (!(leg > 1e-6F)) throw Error("the skeleton's legs have no length");
  const float scale = (rest_offset(kLeftKnee).norm() + rest_offset(kLeftAnkle).norm()) / leg;
  const auto alignments = rest_alignments(rest, map);

  Motion motion{fps, std::vector<Pose>(frames)};
  std::vector<RigTransform> source(rig.size());
  for (long frame = 0; frame < frames; ++frame) {
    for (int index = 0; index < std::ssize(rig); ++index) {
      source[index] = transform_at(frame, index);
      if (rig[index].parent < 0) continue;
      const RigTransform& parent = source[rig[index].parent];
      source[index] = {parent.translation + parent.rotation * source[index].translation,
                       parent.rotation * source[index].rotation};
    }
    Pose& pose = motion.poses[frame];
    std::array<Quat, kJointCount> world;
    for (int joint = 0; joint < kJointCount; ++joint) {
      const Quat above = joint == kPelvis ? Quat::Identity() : world[kParents[joint]];
      world[joint] = map[joint] < 0 ? above : source[map[joint]].rotation * alignments[joint];
      pose.rotations[joint] = (above.conjugate() * world[joint]).normalized();
    }
    // Rigs put their root at different heights, but agree on the hips.
    pose.root = (scale * (source[map[kLeftHip]].translation + source[map[kRightHip]].translation) -
                 world[kPelvis] * (rest_offset(kLeftHip) + rest_offset(kRightHip))) /
                2;
  }
  stand_up_if_z_is_up(motion, alignments[kPelvis]);
  return motion;
}

}  // namespace terpsi

#include "core/motion/editing/action_kinds.hpp"

namespace terpsi {
namespace {

bool is_in(int joint, BodyPart part) {
  const bool is_arm = joint >= kLeftCollar && joint != kHead;
  const bool is_left = joint < kMirrorJoints[joint];
  switch (part) {
    case BodyPart::kWhole:
      return true;
    case BodyPart::kTrunkAndLegs:
      return !is_arm;
    case BodyPart::kUpperBody:
      return is_upper_body(joint);
    case BodyPart::kHead:
      return joint == kNeck || joint == kHead;
    case BodyPart::kLeftArm:
    case BodyPart::kRightArm:
      return is_arm && is_left == (part == BodyPart::kLeftArm);
    default:
      return is_arm;
  }
}

}  // namespace

BodyPart other_side(BodyPart part) {
  switch (part) {
    case BodyPart::kLeftArm:
      return BodyPart::kRightArm;
    case BodyPart::kRightArm:
      return BodyPart::kLeftArm;
    case BodyPart::kBothArmsAsLeft:
      return BodyPart::kBothArmsAsRight;
    case BodyPart::kBothArmsAsRight:
      return BodyPart::kBothArmsAsLeft;
    default:
      return part;
  }
}

void take_part(Pose& pose, const Pose& source, BodyPart part, float weight) {
  if (!leaves_legs_free(part)) pose.root += weight * (source.root - pose.root);
  for (int joint = 0; joint < kJointCount; ++joint) {
    if (is_in(joint, part))
      pose.rotations[joint] = pose.rotations[joint].slerp(weight, source.rotations[joint]).normalized();
  }
}

Motion isolated(const Motion& motion, BodyPart part) {
  if (part == BodyPart::kWhole) return motion;
  Motion result{motion.fps, std::vector(motion.frames(), standing_pose())};
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    Pose& pose = result.poses[frame];
    take_part(pose, motion.poses[frame], part);
    if (part == BodyPart::kBothArmsAsLeft) take_part(pose, mirrored(pose), BodyPart::kRightArm);
    if (part == BodyPart::kBothArmsAsRight) take_part(pose, mirrored(pose), BodyPart::kLeftArm);
  }
  return result;
}

}  // namespace terpsi

#include "core/motion/retargeting/joint_fit.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/array.hpp"

namespace terpsi {
namespace {

using JointPlaces = std::array<Vec3, kJointCount>;

Vec3 bone_to(const JointPlaces& at, int joint) {
  return at[joint] - at[kParents[joint]];
}

/// `start`, swung until the bone to `child` points as it should.
Quat aimed_at(const Quat& start, const JointPlaces& at, int child) {
  const Vec3 bone = bone_to(at, child);
  return bone.norm() > 1e-6F ? shortest_arc(start * rest_offset(child), bone) * start : start;
}

/// The angle about the unit `axis` that takes `from` towards `to`.
float twist_between(const Vec3& axis, const Vec3& from, const Vec3& to) {
  return std::atan2(axis.dot(from.cross(to)), from.dot(to) - axis.dot(from) * axis.dot(to));
}

Quat trunk_rotation(const JointPlaces& at, Joint left, Joint right, Joint top, Joint bottom) {
  static const JointPlaces rest = to_world(Pose()).positions;
  const auto frame_of = [&](const JointPlaces& places) {
    return frame_from(places[left] - places[right], places[top] - places[bottom]);
  };
  return frame_of(at) * frame_of(rest).conjugate();
}

/// The world rotation of a thigh or upper arm, turned so that the joint `middle` bends about its `hinge`.
Quat upper_limb_rotation(const Quat& above, const JointPlaces& at, int middle, int end, const Vec3& hinge) {
  const Quat swung = aimed_at(above, at, middle);
  const Vec3 axis = bone_to(at, middle).normalized();
  const float bend = std::acos(std::clamp(axis.dot(bone_to(at, end).normalized()), -1.0F, 1.0F));
  const float by_hinge =
      twist_between(axis, swung * (from_rotation_vector(bend * hinge) * rest_offset(end)), bone_to(at, end));
  // A straight limb does not show its hinge. A leg then mostly turns with its foot.
  const bool is_leg = end <= kRightAnkle;
  const int foot = end + kLeftFoot - kLeftAnkle;
  const float by_foot = is_leg ? 0.7F * twist_between(axis, swung * rest_offset(foot), bone_to(at, foot)) : 0;
  const auto shown = static_cast<float>(smoothstep(0.2, 0.6, bend));
  return from_rotation_vector(std::lerp(by_foot, by_hinge, shown) * axis) * swung;
}

Pose pose_at(const JointPlaces& at) {
  std::array<Quat, kJointCount> world;
  world[kPelvis] = trunk_rotation(at, kLeftHip, kRightHip, kSpine1, kPelvis);
  world[kSpine3] = trunk_rotation(at, kLeftCollar, kRightCollar, kNeck, kSpine3);
  world[kSpine1] = aimed_at(world[kPelvis].slerp(1 / 3.0F, world[kSpine3]), at, kSpine2);
  world[kSpine2] = aimed_at(world[kPelvis].slerp(2 / 3.0F, world[kSpine3]), at, kSpine3);
  world[kHead] = world[kNeck] = aimed_at(world[kSpine3], at, kHead);
  for (const Leg& leg : kLegs) {
    world[leg.hip] = upper_limb_rotation(world[kPelvis], at, leg.knee, leg.ankle, Vec3::UnitX());
    world[leg.knee] = aimed_at(world[leg.hip], at, leg.ankle);
    world[leg.foot] = world[leg.ankle] = aimed_at(world[leg.knee], at, leg.foot);
  }
  for (const int hand : {kLeftHand, kRightHand}) {
    const int wrist = kParents[hand];
    const int elbow = kParents[wrist];
    const int shoulder = kParents[elbow];
    const Quat collar = world[kParents[shoulder]] = aimed_at(world[kSpine3], at, shoulder);
    world[shoulder] = upper_limb_rotation(collar, at, elbow, wrist, Vec3(0, hand == kLeftHand ? -1 : 1, 0));
    world[elbow] = aimed_at(world[shoulder], at, wrist);
    world[hand] = world[wrist] = aimed_at(world[elbow], at, hand);
  }
  Pose pose;
  pose.root = at[kPelvis];
  pose.rotations[kPelvis] = world[kPelvis].normalized();
  for (int joint = 1; joint < kJointCount; ++joint)
    pose.rotations[joint] = (world[kParents[joint]].conjugate() * world[joint]).normalized();
  return pose;
}

}  // namespace

Motion fit_joints(const Matrix& positions, double fps) {
  const Index joints = positions.cols() / 3;
  if (positions.rows() == 0 ||
      (positions.cols() != Index{3} * kLeftHand && positions.cols() != Index{3} * kJointCount))
    throw Error("joint positions must be frames x 22 x 3 or frames x 24 x 3");
  require_finite(positions, "frame");
  Motion motion{fps, {}};
  float leg = 0;
  for (Index frame = 0; frame < positions.rows(); ++frame) {
    JointPlaces at;
    for (Index joint = 0; joint < kJointCount; ++joint)
      at[joint] = positions.block<1, 3>(frame, 3 * (joint < joints ? joint : kParents[joint]));
    leg += bone_to(at, kLeftKnee).norm() + bone_to(at, kLeftAnkle).norm();
    motion.poses.push_back(pose_at(at));
  }
  if (!(leg > 1e-6F)) throw Error("the skeleton's legs have no length");
  const float own_leg = rest_offset(kLeftKnee).norm() + rest_offset(kLeftAnkle).norm();
  for (Pose& pose : motion.poses) pose.root *= own_leg * static_cast<float>(motion.frames()) / leg;
  return motion;
}

}  // namespace terpsi

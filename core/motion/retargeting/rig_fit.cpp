#include "core/motion/retargeting/rig_fit.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/motion/retargeting/bone_search.hpp"

namespace terpsi {
namespace {

template <typename At>
Quat torso_frame(At at) {
  return frame_from(at(kLeftHip) - at(kRightHip),
                    at(kLeftShoulder) + at(kRightShoulder) - at(kLeftHip) - at(kRightHip));
}

}  // namespace

RigFit::RigFit(const BoneMap& map, const RigPose& rest) {
  const auto at = [&](int joint) { return rest[map[joint]].translation; };
  const float leg_length = (at(kLeftKnee) - at(kLeftHip)).norm() + (at(kLeftAnkle) - at(kLeftKnee)).norm();
  if (!(leg_length > 1e-6F && leg_length < 1e12F)) throw Error("the skeleton's legs have no length");
  metres = (rest_offset(kLeftKnee).norm() + rest_offset(kLeftAnkle).norm()) / leg_length;

  const auto smpl = to_world(Pose()).positions;
  const Quat trunk = torso_frame(at) * torso_frame([&](Joint joint) { return smpl[joint]; }).conjugate();
  alignments.fill(trunk);
  for (const Joint end :
       {kLeftKnee, kRightKnee, kLeftAnkle, kRightAnkle, kLeftElbow, kRightElbow, kLeftWrist, kRightWrist}) {
    const int start = kParents[end];
    const Quat above = alignments[kParents[start]];
    alignments[start] = shortest_arc(above * rest_offset(end), at(end) - at(start)) * above;
    alignments[end] = alignments[start];
  }
  for (const Joint hand : {kLeftHand, kRightHand}) alignments[hand] = alignments[kParents[hand]];

  // Feet rest flat on the floor, however the legs stand and the trunk leans.
  const Vec3 spine = trunk * Vec3::UnitY();
  const Vec3 up = nearest_axis(spine);
  const Quat level = spine.dot(up) > 0.9F ? shortest_arc(spine, up) * trunk : trunk;
  float lift = 0;
  for (int side = 0; side < 2; ++side) {
    const Leg& leg = kLegs[side];
    alignments[leg.foot] = alignments[leg.ankle] = level;
    balls[side] =
        map[leg.foot] >= 0 ? Vec3(at(leg.foot) - at(leg.ankle)) : level * rest_offset(leg.foot) / metres;
    lift += (metres * (at(leg.ankle) + balls[side]).y() - kBallHeight) / 2;
  }
  if (up == Vec3::UnitY() && lift > -0.06F && lift < 0.15F) ball_lift = lift;
}

bool is_fit_for_rest(const BoneMap& map, const RigPose& pose) {
  if (!bone_search::has_legs_under_spine(map.bones, pose)) return false;
  const auto at = [&](int joint) { return pose[map[joint]].translation; };
  const Quat unturn = torso_frame(at).conjugate();
  const auto bone_to = [&](int joint) -> Vec3 {
    return unturn * (at(joint) - at(kParents[joint])).normalized();
  };
  return std::ranges::all_of(std::array{kLeftKnee, kLeftAnkle, kLeftElbow}, [&](Joint joint) {
    return bone_to(joint).dot(bone_to(kMirrorJoints[joint]).cwiseProduct(Vec3(-1, 1, 1))) > 0.7F &&
           bone_to(joint).y() < 0.7F;
  });
}

Vec3 nearest_axis(const Vec3& direction) {
  Index axis = 0;
  direction.cwiseAbs().maxCoeff(&axis);
  return Vec3::Unit(axis) * std::copysign(1.0F, direction[axis]);
}

Quat along_chain(const std::vector<Quat>& chain, float place) {
  const float at = place * static_cast<float>(chain.size() - 1);
  const auto low = std::min(static_cast<std::size_t>(at), chain.size() - 2);
  return chain[low].slerp(at - static_cast<float>(low), chain[low + 1]);
}

}  // namespace terpsi

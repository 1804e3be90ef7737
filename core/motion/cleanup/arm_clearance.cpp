#include "core/motion/cleanup/arm_clearance.hpp"

#include <algorithm>

#include "core/base/parallel.hpp"

namespace terpsi {
namespace {

struct BodyCapsule {
  Vec3 from, to;
  float radius;  // metres

  /// The shortest way out for `point`; zero if it is outside.
  [[nodiscard]] Vec3 way_out(const Vec3& point) const {
    const Vec3 axis = to - from;
    const Vec3 away =
        point - from - std::clamp((point - from).dot(axis) / axis.squaredNorm(), 0.0F, 1.0F) * axis;
    return std::max(0.0F, radius - away.norm()) * away.normalized();
  }
};

/// The rotation vector, in the collar's frame, that takes the deepest part of an arm out of the body.
Vec3 turn_to_clear(const WorldPose& world, int side) {
  const auto& at = world.positions;
  const Vec3 crown = at[kHead] + 0.08F * (at[kHead] - at[kNeck]).normalized();
  const std::array<BodyCapsule, 4> body = {{{at[kPelvis], at[kNeck], 0.115F},
                                            {at[kHead], crown, 0.1F},
                                            {at[kLeftHip], at[kLeftKnee], 0.07F},
                                            {at[kRightHip], at[kRightKnee], 0.07F}}};
  const Vec3& wrist = at[kLeftWrist + side];
  Vec3 turn = Vec3::Zero();
  for (const Vec3& point : {at[kLeftHand + side], wrist, Vec3((wrist + at[kLeftElbow + side]) / 2)}) {
    const Vec3 lever = point - at[kLeftShoulder + side];
    for (const BodyCapsule& part : body) {
      // A hand close to its shoulder would need a wild swing, and gets only some of it.
      const Vec3 needed = lever.cross(part.way_out(point)) / std::max(lever.squaredNorm(), 0.04F);
      if (needed.squaredNorm() > turn.squaredNorm()) turn = needed;
    }
  }
  return world.rotations[kLeftCollar + side].conjugate() * turn;
}

}  // namespace

void keep_arms_clear(Motion& motion) {
  // Smoothing takes the peak off each correction, so it is made again on what is left.
  constexpr int kRounds = 5;
  constexpr double kEaseSeconds = 0.05;
  constexpr float kOvershoot = 1.5F;
  Matrix turns(motion.frames(), 6);
  for (int round = 0; round < kRounds; ++round) {
    in_halves(motion.frames(), [&](Index first, Index end) {
      for (Index frame = first; frame < end; ++frame) {
        const WorldPose world = to_world(motion.poses[frame]);
        turns.row(frame) << turn_to_clear(world, 0).transpose(), turn_to_clear(world, 1).transpose();
      }
    });
    if (turns.isZero(0)) return;
    const Matrix eased = kOvershoot * smooth(turns, kEaseSeconds * motion.fps);
    for (Index frame = 0; frame < motion.frames(); ++frame) {
      for (Index side = 0; side < 2; ++side) {
        const Vec3 turn = eased.block<1, 3>(frame, 3 * side);
        Quat& shoulder = motion.poses[frame].rotations[kLeftShoulder + side];
        if (!turn.isZero(0)) shoulder = (from_rotation_vector(turn) * shoulder).normalized();
      }
    }
  }
}

}  // namespace terpsi

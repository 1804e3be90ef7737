#include "core/motion/cleanup/contacts.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace terpsi {
namespace {

/// The slowly changing level that `lift` comes back down to.
Curve resting_level(const Curve& lift, double fps) {
  // A short rise is a jump, and so is a longer one that goes high.
  constexpr double kLongestHopSeconds = 0.7;
  constexpr double kLongestJumpSeconds = 1.6;
  constexpr float kHighestDrift = 0.12F;
  const Curve steadied = smooth(lift, 0.03 * fps);
  const auto without_rises = [&](double seconds) {
    const auto radius = static_cast<int>(seconds / 2 * fps);
    return running_max(running_min(steadied, radius), radius);
  };
  const Curve low = without_rises(kLongestJumpSeconds);
  Curve level = without_rises(kLongestHopSeconds);
  for (Index frame = 0; frame < level.size(); ++frame) {
    const float rise = level[frame] - low[frame];
    level[frame] -= rise * static_cast<float>(smoothstep(kHighestDrift, 2 * kHighestDrift, rise));
  }
  return smooth(level, 0.1 * fps);
}

constexpr int kContactStates = 4;  // bit 0: the left foot is planted; bit 1: the right

std::array<float, kContactStates> contact_costs(const std::vector<WorldPose>& world, Index frame,
                                                double fps) {
  constexpr float kMovingSpeed = 0.45F;   // m/s, and
  constexpr float kLiftedHeight = 0.05F;  // metres, at which planted and free are equally likely
  std::array<float, 2> planted{};
  float lowest = std::numeric_limits<float>::max();
  for (int side = 0; side < 2; ++side) {
    const Leg& leg = kLegs[side];
    const float speed = ground_speed(world, frame, leg, fps);
    const float lift = std::max(0.0F, foot_lift(world[frame], leg));
    planted[side] = speed / kMovingSpeed + (lift * lift) / (kLiftedHeight * kLiftedHeight) - 1;
    lowest = std::min(lowest, lift);
  }
  // Something has to carry a body that is on the floor.
  const auto unsupported = static_cast<float>(4 * (1 - smoothstep(0.035, 0.07, lowest)));
  return {unsupported, planted[0], planted[1], planted[0] + planted[1]};
}

bool ankles_are_rigid(const Motion& motion) {
  return std::ranges::all_of(motion.poses, [](const Pose& pose) {
    return std::ranges::all_of(kLegs, [&](const Leg& leg) {
      return pose.rotations[leg.ankle].angularDistance(Quat::Identity()) < 0.15F;
    });
  });
}

/// A foot's world rotation when its ankle is `lift` above a flat foot's, bearing `support` (0 to 1) of the
/// body.
Quat natural_foot(const WorldPose& world, const Leg& leg, float lift, double support) {
  const Quat& shin = world.rotations[leg.knee];
  const Vec3 left = shin * Vec3::UnitX();
  const auto upright = smoothstep(0.2, 0.6, (shin * Vec3::UnitY()).y());
  const auto flatness = static_cast<float>(upright * (1 - smoothstep(0.03, 0.16, lift)));
  const Quat foot = shin.slerp(flatness, yaw(std::atan2(-left.z(), left.x())));

  // Pitch it until the ball touches: always out of the floor, and down to it when it bears weight.
  const Vec3 to_ball = foot * rest_offset(leg.foot);
  const float length = to_ball.norm();
  const float touching = std::asin(std::clamp((lift + kAnkleHeight - kBallHeight) / length, -0.9F, 0.9F));
  float pitch = touching - std::asin(std::clamp(-to_ball.y() / length, -1.0F, 1.0F));
  if (pitch > 0) {
    pitch *= static_cast<float>(support * smoothstep(0.01, 0.05, lift) * (1 - smoothstep(0.08, 0.2, lift)));
  }
  return foot * from_rotation_vector(static_cast<float>(upright) * pitch * Vec3::UnitX());
}

}  // namespace

float foot_lift(const WorldPose& world, const Leg& leg) {
  return std::min(world.positions[leg.ankle].y() - kAnkleHeight, world.positions[leg.foot].y() - kBallHeight);
}

float body_lift(const WorldPose& world) {
  float lift = std::min(foot_lift(world, kLegs[0]), foot_lift(world, kLegs[1]));
  for (int joint = 0; joint < kJointCount; ++joint) {
    const float flesh =
        joint >= kLeftWrist || joint == kLeftFoot || joint == kRightFoot ? kBallHeight : 0.05F;
    lift = std::min(lift, world.positions[joint].y() - flesh);
  }
  return lift;
}

float resting_height(const Motion& motion) {
  std::vector<double> lifts(motion.poses.size());
  std::ranges::transform(motion.poses, lifts.begin(),
                         [](const Pose& pose) { return body_lift(to_world(pose)); });
  return static_cast<float>(quantile(lifts, 0.05));
}

bool stands_along(const Matrix& positions, const Vec3& axis) {
  Index along = 0;
  Curve lowest(positions.rows());
  Curve rearmost(positions.rows());
  for (Index frame = 0; frame < positions.rows(); ++frame) {
    const auto at = Eigen::Matrix3Xf::Map(&positions(frame, 0), 3, kJointCount);
    along +=
        (2 * at.col(kNeck) - at.col(kLeftAnkle) - at.col(kRightAnkle)).normalized().dot(axis) > 0.7F ? 1 : 0;
    lowest[frame] = at.row(1).minCoeff();
    rearmost[frame] = (axis.transpose() * at).minCoeff();
  }
  const auto spread = [](const Curve& places) { return quantile(places, 0.9) - quantile(places, 0.1); };
  const bool keeps_to_a_floor =
      spread(lowest) < 0.08 && (std::abs(quantile(lowest, 0.5)) < 0.08 || spread(rearmost) > 0.5);
  return 2 * along > positions.rows() && !keeps_to_a_floor;
}

float ground_speed(const std::vector<WorldPose>& world, Index frame, const Leg& leg, double fps) {
  const Index before = std::max<Index>(0, frame - 1);
  const Index after = std::min(std::ssize(world) - 1, frame + 1);
  const auto per_second = static_cast<float>(fps) / static_cast<float>(std::max<Index>(1, after - before));
  return horizontal(world[after].positions[leg.foot] - world[before].positions[leg.foot]).norm() * per_second;
}

void ground(Motion& motion) {
  Curve lift(motion.frames());
  for (Index frame = 0; frame < motion.frames(); ++frame)
    lift[frame] = body_lift(to_world(motion.poses[frame]));
  const Curve level = resting_level(lift, motion.fps);
  for (Index frame = 0; frame < motion.frames(); ++frame) motion.poses[frame].root.y() -= level[frame];
}

Contacts find_contacts(const Motion& motion) {
  const auto world = to_world(motion);
  const auto switch_cost = static_cast<float>(0.025 * motion.fps);
  std::vector<std::array<int, kContactStates>> came_from(world.size());
  std::array<double, kContactStates> totals{};
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const auto costs = contact_costs(world, frame, motion.fps);
    const auto earlier = totals;
    for (unsigned state = 0; state < kContactStates; ++state) {
      totals[state] = std::numeric_limits<double>::max();
      for (int from = 0; from < kContactStates; ++from) {
        const double total = earlier[from] + costs[state] + double{switch_cost} * std::popcount(state ^ from);
        if (total >= totals[state]) continue;
        totals[state] = total;
        came_from[frame][state] = from;
      }
    }
  }
  Contacts contacts(world.size());
  auto state = std::ranges::min_element(totals) - totals.begin();
  for (Index frame = motion.frames() - 1; frame >= 0; --frame) {
    contacts[frame] = {(state & 1) != 0, (state & 2) != 0};
    state = came_from[frame][state];
  }
  return contacts;
}

void travel_from_contacts(Motion& motion, const Contacts& contacts) {
  const auto world = to_world(motion);
  Matrix slips = Matrix::Zero(motion.frames(), 3);
  for (Index frame = 1; frame < motion.frames(); ++frame) {
    Vec3 sum = Vec3::Zero();
    float planted = 0;
    for (int side = 0; side < 2; ++side) {
      if (!contacts[frame][side] && !contacts[frame - 1][side]) continue;
      sum +=
          horizontal(world[frame].positions[kLegs[side].foot] - world[frame - 1].positions[kLegs[side].foot]);
      planted += 1;
    }
    // In the air the body coasts.
    slips.row(frame) = planted > 0 ? Vec3(sum / planted) : Vec3(0.9F * slips.row(frame - 1));
  }
  slips = smooth(slips, 0.06 * motion.fps);
  Vec3 shift = Vec3::Zero();
  for (Index frame = 1; frame < motion.frames(); ++frame) {
    shift -= slips.row(frame);
    motion.poses[frame].root += shift;
  }
}

void keep_on_stage(Motion& motion, float radius) {
  keep_near_stage(motion, radius, Curve::Zero(motion.frames()));
}

void keep_near_stage(Motion& motion, float radius, const Curve& freedom) {
  Matrix path(motion.frames(), 3);
  for (Index frame = 0; frame < motion.frames(); ++frame)
    path.row(frame) = horizontal(motion.poses[frame].root);
  const Matrix drift = smooth(path, motion.fps);
  // `kept` follows the drift, but on a spring towards the centre that stiffens near the edge.
  Vec3 kept = Vec3::Zero();
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const Vec3 step = drift.row(frame) - drift.row(std::max<Index>(0, frame - 1));
    const float outwards = std::min(1.0F, kept.squaredNorm() / (radius * radius));
    const float pull = 1.5F * step.norm() * outwards * (1 - freedom[frame]) / std::max(radius, kept.norm());
    kept += step - kept * std::min(1.0F, pull);
    motion.poses[frame].root += kept - Vec3(drift.row(frame));
  }
}

void animate_rigid_ankles(Motion& motion) {
  if (!ankles_are_rigid(motion)) return;
  const auto world = to_world(motion);
  Matrix heights(motion.frames(), 2);
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    for (int side = 0; side < 2; ++side) heights(frame, side) = world[frame].positions[kLegs[side].ankle].y();
  }
  heights = smooth(heights, 0.03 * motion.fps);
  // Rigid toes dig in when the knees bend, so the ankles say better where the floor is.
  const Curve level = resting_level(heights.rowwise().minCoeff(), motion.fps)
                          .cwiseMin(static_cast<float>(quantile(heights.rowwise().minCoeff(), 0.3) + 0.03));
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    Pose& pose = motion.poses[frame];
    pose.root.y() += kAnkleHeight - level[frame];
    for (int side = 0; side < 2; ++side) {
      const Leg& leg = kLegs[side];
      const double support = 1 - smoothstep(0.0, 0.05, heights(frame, side) - heights(frame, 1 - side));
      pose.rotations[leg.ankle] =
          world[frame].rotations[leg.knee].conjugate() *
          natural_foot(world[frame], leg, heights(frame, side) - level[frame], support);
    }
  }
  ground(motion);
}

}  // namespace terpsi

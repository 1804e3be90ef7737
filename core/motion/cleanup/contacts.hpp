#pragma once

#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

/// For each frame, whether the left and the right foot are planted.
using Contacts = std::vector<std::array<bool, 2>>;

/// Height of the lower of a foot's heel and ball above where it would rest on the floor.
float foot_lift(const WorldPose& world, const Leg& leg);

/// The same for the lowest part of the whole body.
float body_lift(const WorldPose& world);

/// How fast the ball of a foot moves over the floor at `frame`, in m/s.
float ground_speed(const std::vector<WorldPose>& world, Index frame, const Leg& leg, double fps);

/// Raises or lowers the root, smoothly, so that the body rests on the floor between its jumps.
void ground(Motion& motion);

/// The height at which the body mostly rests: 0 for a motion that is on the floor.
float resting_height(const Motion& motion);

/// Whether the body of `positions` (frames x 72, metres) mostly points along a level `axis`, and not because
/// it lies or crawls on a floor across Y. That axis is then the one that is really up.
bool stands_along(const Matrix& positions, const Vec3& axis);

/// The likeliest contacts of a grounded motion. Unless the body is in the air, at least one foot is planted.
Contacts find_contacts(const Motion& motion);

/// Changes the root's horizontal path so that planted feet stand still on average.
void travel_from_contacts(Motion& motion, const Contacts& contacts);

/// Takes the slow drift out of the root's path, so that it stays within about `radius` metres of the origin.
void keep_on_stage(Motion& motion, float radius);

/// The same, except in frames where `freedom` is 1. The way back from there is no faster than the drift.
void keep_near_stage(Motion& motion, float radius, const Curve& freedom);

/// Gives ankles that never move (as in all of AIST++) a rotation: flat on the floor, or on the ball where
/// the heel is raised. Ankles that do move are left alone. The motion must be grounded.
void animate_rigid_ankles(Motion& motion);

}  // namespace terpsi

#pragma once

#include "core/motion/cleanup/contacts.hpp"

namespace terpsi {

/// Bends the knee and turns the hip so that the ankle reaches `target` (world, metres), or as near as the
/// leg allows. The foot keeps its world rotation.
void reach_with_leg(Pose& pose, const Leg& leg, const Vec3& target);

/// Holds the ball of each planted foot in one place on the floor, and keeps free feet above it.
void lock_feet(Motion& motion, const Contacts& contacts);

/// Finds the contacts of a grounded motion, locks those feet, and keeps the body out of the floor.
void plant_feet(Motion& motion);

/// Floor, staying on stage, foot lock. It adds no movement of its own,
/// and changes only the root's position and the legs.
void clean_up(Motion& motion);

/// The same, where the dancer may leave the stage in frames whose `freedom` is 1.
void clean_up_roaming(Motion& motion, const Curve& freedom);

/// The same for a dancer whose way over the stage is meant: over seconds, the root keeps to its own path.
void clean_up_on_path(Motion& motion);

}  // namespace terpsi

#pragma once

#include <vector>

#include "core/motion/skeleton/skeleton.hpp"

/// Copied rotations put the feet of a body with other proportions in other places, and so make them slide.
namespace terpsi {

/// A leg as copied rotations leave it: in world space, Y up, at SMPL's size.
struct CopiedLeg {
  Vec3 hip, knee, ankle;
  Vec3 hinge;    ///< The axis that the knee bends about.
  Vec3 miss;     ///< From the ball of the foot to where it should be.
  float height;  ///< Of that place.
};

/// What mends one frame: a shift of the whole body, and world turns of each thigh and shin.
struct Footing {
  Vec3 shift;
  std::array<Quat, 2> thighs, shins;
};

/// The body moves to suit the feet that carry it, so the legs have little left to do. A raised foot is let
/// be.
std::vector<Footing> plant_feet(const std::vector<std::array<CopiedLeg, 2>>& frames, double fps);

}  // namespace terpsi

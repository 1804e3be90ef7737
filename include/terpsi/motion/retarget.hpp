#pragma once

#include <functional>
#include <string>

#include "terpsi/motion/motion.hpp"

namespace terpsi {

/// A joint of some other skeleton, which has no rotation at rest. Parents come before their children.
struct RigJoint {
  std::string name;
  int parent = -1;
  Vec3 offset = Vec3::Zero();  ///< From the parent, in the rig's own unit.
};

/// Where a rig joint is relative to its parent in one frame.
struct RigTransform {
  Vec3 translation;
  Quat rotation;
};

/// Puts the animation of a Y-up or Z-up humanoid on the SMPL skeleton, scaled by the length of its legs.
/// Joints are found by their SMPL, Mixamo, CMU, Daz, Unreal or Rigify names; throws if a limb joint has none
/// of them. `transform_at` is called with a frame and an index into `rig`, both in rising order.
Motion retarget_to_smpl(const std::vector<RigJoint>& rig, long frames, double fps,
                        const std::function<RigTransform(long, int)>& transform_at);

}  // namespace terpsi

#pragma once

#include "core/motion/retargeting/rig.hpp"
#include "core/motion/skeleton/motion.hpp"

/// Between SMPL and any humanoid. Bodies are matched by the length of their legs. Limbs keep their
/// directions, but for the little that it takes to keep planted feet in place.
namespace terpsi {

struct Retargeted {
  Motion motion;
  BoneMap bones;
  bool is_smpl = false;              ///< The rig has SMPL's own joint names.
  bool had_reference_frame = false;  ///< Its first frame was a T-pose or the like, and has been left out.
};

/// Puts the animation of a humanoid with any up axis on the SMPL skeleton. Throws as find_bones() does.
Retargeted retarget_from_rig(const RigMotion& source, const BoneChoices& choices = {});

/// The same, from transforms relative to the parent. `transform_at` is called with a frame and an index into
/// `rig`, both in rising order.
Motion retarget_to_smpl(const std::vector<RigJoint>& rig, Index frames, double fps,
                        const std::function<RigTransform(Index, int)>& transform_at);

/// The bones of a rig that is to be animated. Throws as find_bones() does, or if it does not stand at rest.
BoneMap find_bones_at_rest(const Rig& rig, const BoneChoices& choices = {});

/// `motion` on a rig, in the rig's unit, Y up, facing as the motion does. Bones that stand for no SMPL joint,
/// such as fingers and twist bones, move with their parents.
RigMotion retarget_onto_rig(const Motion& motion, const Rig& rig, const BoneMap& map);

}  // namespace terpsi

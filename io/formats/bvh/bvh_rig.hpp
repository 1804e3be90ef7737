#pragma once

#include "core/base/error.hpp"
#include "core/motion/retargeting/rig.hpp"

namespace terpsi {

/// A BVH file's own skeleton and frames.
RigMotion read_bvh_rig(const Path& file);

/// Writes the joint `top` of a rig in metres, and all below it, in centimetres.
void write_bvh_rig(const Path& file, const RigMotion& motion, int top);

}  // namespace terpsi

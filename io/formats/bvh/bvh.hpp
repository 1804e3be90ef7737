#pragma once

#include "core/base/error.hpp"
#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

/// Reads a humanoid in any unit and channel order onto the SMPL skeleton; see retarget_from_rig().
Motion read_bvh(const Path& file);

/// Writes the 24 SMPL joints in centimetres, Y up. Angles do not jump by whole turns between frames.
void write_bvh(const Path& file, const Motion& motion);

}  // namespace terpsi

#pragma once

#include "terpsi/base/error.hpp"
#include "terpsi/motion/motion.hpp"

namespace terpsi {

/// Writes binary glTF 2.0: the skinned mannequin on the 24 SMPL joints, with one animation named "dance".
void write_glb(const Path& file, const Motion& motion);

}  // namespace terpsi

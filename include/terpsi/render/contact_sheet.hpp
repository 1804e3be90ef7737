#pragma once

#include <string>

#include "terpsi/audio/rhythm.hpp"
#include "terpsi/motion/motion.hpp"

namespace terpsi {

/// Writes a PNG of the motion: up to five rows spread over its length, each of 16 poses half a beat apart,
/// above the limbs' speed drawn against the beats. `beats` is in the motion's seconds; without any, poses
/// are a quarter of a second apart.
void write_contact_sheet(const Path& file, const Motion& motion, const Beats& beats,
                         const std::string& title);

}  // namespace terpsi

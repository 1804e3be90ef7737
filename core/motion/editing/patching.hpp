#pragma once

#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

/// How much of a frame stays as it is. The root and the pelvis stay with either half of the body.
enum class Kept : std::uint8_t { kNothing, kLowerBody, kUpperBody, kAll };

/// Whether the rotation of `joint` stays.
constexpr bool keeps(Kept kept, int joint) {
  if (kept == Kept::kNothing || kept == Kept::kAll) return kept == Kept::kAll;
  return joint == kPelvis || is_upper_body(joint) == (kept == Kept::kUpperBody);
}

/// The frames from `first` up to `end`, and what stays of them.
struct Patch {
  Index first = 0;
  Index end = 0;
  Kept kept = Kept::kNothing;
  bool plants_feet = true;  ///< New legs get clean_up()'s floor and foot lock.
};

/// `motion` with the patch taken from `made`, which has as many frames and is much like it around the patch.
/// The new frames are bent to meet the old in pose and speed at both ends. Nothing else changes by a bit.
/// The floor is at 0.
Motion patched(const Motion& motion, Motion made, const Patch& patch);

}  // namespace terpsi

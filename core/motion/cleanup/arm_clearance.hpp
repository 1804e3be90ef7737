#pragma once

#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

/// Turns each arm at the shoulder, smoothly and no more than it takes, to keep the hand and the forearm out
/// of a slim trunk, head and thighs. Frames far from any such contact stay exactly as they are.
void keep_arms_clear(Motion& motion);

}  // namespace terpsi

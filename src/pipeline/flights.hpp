#pragma once

#include "terpsi/motion/motion.hpp"

/// The parts of an action that are in the air.
namespace terpsi {

/// The second of `motion` that belongs on a beat: its landing, or else its turning point.
double accent_of(const Motion& motion);

/// With each jump's time in the air stretched or shortened, by up to a third, so that it falls at 1 g.
Motion with_true_falls(const Motion& motion);

}  // namespace terpsi

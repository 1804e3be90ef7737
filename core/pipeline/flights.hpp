#pragma once

#include "core/motion/skeleton/motion.hpp"

/// Where an action leaves the floor and lands, and what follows from that for its timing.
namespace terpsi {

/// Whether it leaves the floor, but by too little to be seen from the audience.
bool is_feeble_jump(const Motion& motion);

/// The second of `motion` that belongs on a beat: its landing, or else its turning point.
double accent_of(const Motion& motion);

/// With each jump's time in the air stretched, by up to a third, so that it falls at no more than 1 g.
Motion with_true_falls(const Motion& motion);

/// With whole beats of so many seconds before its accent and after it, and without its idle ends. It stays as
/// it is if it leaves the floor, or if that would change its pace by more than half.
Motion fitted_to_beat(const Motion& motion, double beat);

}  // namespace terpsi

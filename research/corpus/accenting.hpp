#pragma once

#include "core/base/random.hpp"
#include "core/plan/conditions.hpp"

/// Dancers in the data seldom stop with their music or hit its accents, so examples are retimed until they
/// do, and are labelled by their own movement.
namespace terpsi {

/// Frames that are put into a motion, in which it stands still.
struct Pause {
  Index at;  ///< The frame of the motion as it was.
  Index frames;
};

/// A frame of `phrase`, or its end, at which the dancer could stop. It is mostly on a half beat.
Index place_to_pause(const Motion& phrase, double frames_per_beat, Random& random);

/// Strengthens whatever part of the limbs' speed repeats with the beat, by `depth` of the pace (0 to 1).
void deepen_pulse(Motion& motion, double frames_per_beat, double depth);

/// Puts in the `pauses`, which are in order, and sharpens about `hit_share` of the beats into hits. Returns
/// Conditions::accents for the lengthened motion.
Matrix accentuate(Motion& motion, const std::vector<Pause>& pauses, double frames_per_beat, double hit_share,
                  Random& random);

}  // namespace terpsi

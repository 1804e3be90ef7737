#pragma once

#include <array>
#include <complex>

#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

enum Trait {
  kLevelTrait,       ///< How high the hips are at their lowest.
  kHandsUpTrait,     ///< How much of the time a hand is above the head.
  kHandHeightTrait,  ///< The hands' mean height over the hips.
  kArmReachTrait,    ///< How straight the arms are.
  kLeanTrait,        ///< How far the trunk is from upright.
  kStanceTrait,      ///< How far apart the feet are.
  kFootworkTrait,    ///< The legs' share of the limbs' movement.
  kSpreadTrait,      ///< How much the body's shape changes.
  kKickTrait,        ///< How high a foot gets.
  kNoveltyTrait,     ///< How little of it repeats after two or four beats, as it is or in the mirror.
  kWhirlTrait,       ///< The range of the heading.
  // How the limbs' speed swings with the beat, as cosines and sines. Slowing down on the beat is a negative
  // cosine.
  kBeatCosineTrait,
  kBeatSineTrait,
  kHalfBeatCosineTrait,
  kHalfBeatSineTrait,
  kTraitCount
};

/// What a phrase looks like. Each trait is about 0 for a usual street dancer, with a deviation of about 1.
using Traits = std::array<float, kTraitCount>;

/// The swings of `speed` once and twice a beat, as amplitudes over its mean, with their phases at beat 0.
/// `speed` is limb_steps() of a motion that starts on a beat.
std::array<std::complex<double>, 2> beat_harmonics(const Curve& speed, double frames_per_beat);

/// `motion` starts on a beat, and has two frames or more.
Traits measure_traits(const Motion& motion, double frames_per_beat);

}  // namespace terpsi

#pragma once

#include "core/motion/clocks/clock.hpp"

namespace terpsi {

inline constexpr double kSlowestWarp = 2.0 / 3;
inline constexpr double kFastestWarp = 3.0 / 2;

struct WarpOptions {
  double accent = 0.2;  ///< The motion runs into each beat faster, and out of it slower, by this share.
  /// Retiming moves the visual beats, so each round starts from those that the last one showed. The best is
  /// kept.
  int rounds = 10;
};

struct Alignment {
  Motion motion;               ///< At the original's frame rate.
  std::vector<double> frames;  ///< The original's fractional frame that each one shows.
  double division = 1;         ///< Visual beats to each beat of the music: 0.5, 1 or 2.
};

/// Retimes all of `motion`, so that its visual beats fall on `beats` when it is played from their time
/// `start`. Its speed changes smoothly, between kSlowestWarp and kFastestWarp. Time and memory grow in
/// proportion to its length.
Alignment align_to_beats(const Motion& motion, const BeatMap& beats, double start = 0,
                         const WarpOptions& options = {});

/// The mean seconds from each of `beats` to the nearest of `visual`, both rising. 0 if either is empty.
double mean_beat_distance(const std::vector<double>& beats, const std::vector<double>& visual);

}  // namespace terpsi

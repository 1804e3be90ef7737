#pragma once

#include <array>
#include <vector>

#include "core/audio/spectrum.hpp"

namespace terpsi {

inline constexpr double kFeatureFps = 60;
inline constexpr Index kFactColumns = 35;
inline constexpr Index kBailandoColumns = 438;
inline constexpr Index kDanceAnyWayColumns = 49;
inline constexpr int kDanceAnyWayRate = 22500;  ///< Not the usual 22050.

/// FACT's features of mono kSampleRate sound, as librosa 0.8 computes them: frames x 35 at 60 fps.
/// Column 0 is onset strength, 1-20 MFCC, 21-32 chroma CENS, 33 an onset flag and 34 a beat flag.
/// `chroma` is chromagram(samples).
Matrix fact_features(Samples samples, const Matrix& chroma);

/// Bailando's features of mono sound at `rate` (kSampleRate or an eighth of it), as librosa 0.8 computes
/// them: frames x 438, one for each 512 samples. Columns 0-19 are MFCC, 20-39 their slopes, 40-51 the chroma
/// of the harmonic part, 52 the onset strength of the percussive part, 53 a beat flag and the rest a
/// tempogram.
Matrix bailando_features(Samples samples, int rate);

/// DanceAnyWay's features of mono sound at kDanceAnyWayRate, as librosa 0.8 computes them: frames x 49, one
/// for each 512 samples. Columns 0-13 are MFCC / 1000, 14-25 the differences between neighbouring
/// coefficients from the second on, 26-36 the differences of those, and 37-48 chroma CENS.
Matrix danceanyway_features(Samples samples);

/// The times in seconds of the beat flags in FACT's or Bailando's features at 60 fps.
std::vector<double> flagged_beats(const Matrix& features);

/// The beats that fact_features() flags, where the tempo is expected near `start_bpm` and not 120.
std::vector<double> fact_beats(Samples samples, double start_bpm);

/// librosa's peak picking. A peak is the highest of its `highest` frames before and after, and tops the mean
/// of its `mean` frames by `margin` of the curve's range. As in librosa, "after" counts the frame itself.
struct PeakRule {
  std::array<Index, 2> highest, mean;
  float margin;
};

/// The onsets in seconds of mono sound at `rate`, as librosa 0.8 finds them.
std::vector<double> onset_times(Samples samples, int rate, const PeakRule& rule);

}  // namespace terpsi

#pragma once

#include "terpsi/audio/spectrum.hpp"

namespace terpsi {

inline constexpr double kFeatureFps = 60;
inline constexpr long kFactColumns = 35;
inline constexpr long kBailandoColumns = 438;

/// FACT's features of mono kSampleRate sound, as librosa 0.8 computes them: frames x 35 at 60 fps.
/// Column 0 is onset strength, 1-20 MFCC, 21-32 chroma CENS, 33 an onset flag and 34 a beat flag.
/// `chroma` is chromagram(samples).
Matrix fact_features(Samples samples, const Matrix& chroma);

/// Bailando's features of mono sound at `rate` (kSampleRate or an eighth of it), as librosa 0.8 computes
/// them: frames x 438, one for each 512 samples. Columns 0-19 are MFCC, 20-39 their slopes, 40-51 the chroma
/// of the harmonic part, 52 the onset strength of the percussive part, 53 a beat flag and the rest a
/// tempogram.
Matrix bailando_features(Samples samples, int rate);

}  // namespace terpsi

#pragma once

#include "terpsi/audio/spectrum.hpp"

namespace terpsi {

inline constexpr double kFeatureFps = 60;
inline constexpr long kFactColumns = 35;

/// FACT's features of mono kSampleRate sound, as librosa 0.8 computes them: frames x 35 at 60 fps.
/// Column 0 is onset strength, 1-20 MFCC, 21-32 chroma CENS, 33 an onset flag and 34 a beat flag.
/// `chroma` is chromagram(samples).
Matrix fact_features(Samples samples, const Matrix& chroma);

}  // namespace terpsi

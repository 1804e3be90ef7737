#pragma once

#include "core/audio/spectrum.hpp"

namespace terpsi {

/// Constant-Q magnitudes from C1 to B7, tuned to the recording and summed by pitch class.
/// Mono kSampleRate sound in; frames x 12 at 60 fps out, C first.
Matrix chromagram(Samples samples);

/// The same for sound at `rate`, over `octaves` from C1, with a frame for each 512 samples.
Matrix chromagram_at(Samples samples, int rate, int octaves);

/// Chroma energy normalised statistics (CENS) of a chromagram: quantised, smoothed, of unit length.
Matrix chroma_cens(const Matrix& chroma);

}  // namespace terpsi

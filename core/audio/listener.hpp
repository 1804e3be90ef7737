#pragma once

#include "core/audio/rhythm_frames.hpp"
#include "core/audio/song.hpp"

namespace terpsi {

/// The features of a `set`, for mono kSampleRate sound and its chromagram(). None for FeatureSet::kGiven.
Matrix features_of(Samples samples, const Matrix& chroma, FeatureSet set);

/// Analyses mono kSampleRate sound that comes in pieces, and keeps only a few minutes of it. Longer sound is
/// heard in overlapping parts, each with its own tuning and level.
class Listener {
 public:
  /// Every kind of frame fits a whole number of times into so many samples: 25.6 s.
  static constexpr Index kMargin = 786432;
  static constexpr Index kPart = 16 * kMargin;
  /// Sound of up to so many samples is heard as one part.
  static constexpr Index kMostAtOnce = kPart + kMargin;

  explicit Listener(FeatureSet set) : set_(set) {}

  void add(Samples piece);
  /// With no Song::sound. Throws if it was too short.
  Song finish(const RhythmHints& hints) &&;

 private:
  void hear_part(bool is_last);

  FeatureSet set_;
  std::vector<float> held_;
  Index heard_ = 0;  // samples; after the first part, `held_` starts a margin before their end
  RhythmFrames frames_;
  Matrix features_;
};

}  // namespace terpsi

#pragma once

#include <optional>

#include "core/motion/clocks/clock.hpp"
#include "core/motion/skeleton/joint_track.hpp"

namespace terpsi::metrics {

/// A clip is cut into windows of two beats, one every beat. A window is a near copy if its head and limbs,
/// about the root and facing front, stay within 5 cm on average of a stretch of a training clip or its
/// mirror.
struct Copying {
  double share = 0;            ///< Of windows that are near copies.
  double distance = 0;         ///< The median window's to its nearest match, in metres.
  double longest_seconds = 0;  ///< Of near copies that follow on in one training clip.
};

class TrainingSet {
 public:
  /// `beats` are in the track's own seconds.
  void add(const JointTrack& track, const std::optional<BeatMap>& beats);

  /// Searches in seconds, half a second standing for a beat. Where both sides have beats it also searches
  /// beat for beat, to find a step at another tempo, and gives whichever search finds more.
  /// Nothing if the track, or every training clip, is shorter than a window.
  [[nodiscard]] std::optional<Copying> copying(const JointTrack& track,
                                               const std::optional<BeatMap>& beats) const;

 private:
  std::vector<Eigen::ArrayXXf> in_seconds_, in_beats_;
};

}  // namespace terpsi::metrics

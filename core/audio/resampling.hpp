#pragma once

#include <memory>

#include "core/audio/sound.hpp"

struct soxr;

namespace terpsi {

/// Changes the rate of interleaved sound that comes in pieces.
class Resampler {
 public:
  enum class Quality { kSixteenBits, kTwentyBits };
  Resampler(int from, int to, int channels, Quality quality);

  /// What is ready. It lasts until the next call. An empty `piece` ends the sound, and brings the rest.
  Samples resample(Samples piece);

 private:
  std::shared_ptr<soxr> filter_;
  double ratio_;
  std::size_t channels_;
  std::vector<float> made_;
};

/// Mono sound at the rate `from`, resampled to the rate `to`.
std::vector<float> at_rate(Samples samples, int from, int to);
std::vector<float> at_half_rate(Samples samples);

}  // namespace terpsi

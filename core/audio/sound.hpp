#pragma once

#include <span>
#include <vector>

namespace terpsi {

/// All analysis runs on mono sound at this rate, at which a hop of 512 samples is 1/60 s.
inline constexpr int kSampleRate = 30720;

struct Sound {
  int rate = kSampleRate;
  int channels = 1;
  std::vector<float> samples;  ///< Interleaved; full scale is 1.

  [[nodiscard]] double seconds() const { return static_cast<double>(samples.size()) / rate / channels; }
};

using Samples = std::span<const float>;

}  // namespace terpsi

#pragma once

#include <vector>

#include "terpsi/base/error.hpp"
#include "terpsi/base/limits.hpp"
#include "terpsi/base/progress.hpp"

namespace terpsi {

/// All analysis runs on mono sound at this rate, at which a hop of 512 samples is 1/60 s.
inline constexpr int kSampleRate = 30720;

struct Sound {
  int rate = kSampleRate;
  int channels = 1;
  std::vector<float> samples;  ///< Interleaved; full scale is 1.

  [[nodiscard]] double seconds() const { return static_cast<double>(samples.size()) / rate / channels; }
};

struct DecodeOptions {
  int rate = kSampleRate;
  bool stereo = false;
  double start = 0;                    ///< Seconds to skip.
  double duration = limits::kSeconds;  ///< At most this many seconds are kept.
};

/// The sound of any file that FFmpeg reads, recognised by content. Damaged frames become silence of the
/// same length, with a warning.
Sound decode_sound(const Path& file, const DecodeOptions& options = {},
                   const Reporter& report = report_nothing);

/// Whether a file is named as sound files are, for picking them out of a folder.
bool has_sound_extension(const Path& file);

/// Writes 16-bit PCM.
void write_wav(const Path& file, const Sound& sound);

}  // namespace terpsi

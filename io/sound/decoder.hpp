#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "core/audio/sound.hpp"
#include "core/base/error.hpp"

namespace terpsi {

/// A piece of sound as its file has it.
struct DecodedBlock {
  Samples samples;  ///< Interleaved. They last until the next block is asked for.
  int rate = 0;
  int channels = 0;
  std::int64_t lost_frames = 0;  ///< How many could not be read just before it.
};

/// One file's sound, from its start.
class SoundDecoder {
 public:
  SoundDecoder() = default;
  SoundDecoder(const SoundDecoder&) = delete;
  SoundDecoder& operator=(const SoundDecoder&) = delete;
  virtual ~SoundDecoder() = default;

  /// It has no samples at the end.
  virtual DecodedBlock next() = 0;

  double stated_seconds = 0;    ///< 0 if the file does not say.
  double promised_seconds = 0;  ///< What its header says, where that is more than the file can hold.
  bool ends_abruptly = false;   ///< Within a frame, or without the format's mark of an end. Known at the end.
  int damaged_frames = 0;       ///< Of the codec's own, so far.
};

/// Each gives null if the `bytes` of a file are not of its kind. They must outlive the decoder.
std::unique_ptr<SoundDecoder> wav_decoder(std::string_view bytes);
std::unique_ptr<SoundDecoder> flac_decoder(std::string_view bytes);
std::unique_ptr<SoundDecoder> mp3_decoder(std::string_view bytes);
std::unique_ptr<SoundDecoder> vorbis_decoder(std::string_view bytes);
std::unique_ptr<SoundDecoder> opus_decoder(std::string_view bytes);

/// The same blocks, decoded on another thread while the last ones are used.
std::unique_ptr<SoundDecoder> reading_ahead(std::unique_ptr<SoundDecoder> source);

/// Throws if FFmpeg is not installed, or finds no sound in the file.
std::unique_ptr<SoundDecoder> ffmpeg_decoder(const Path& file);

}  // namespace terpsi

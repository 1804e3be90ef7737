#pragma once

#include <functional>

#include "terpsi/audio/decode.hpp"
#include "terpsi/audio/ffmpeg.hpp"
#include "terpsi/base/error.hpp"

namespace terpsi::ffmpeg {

/// A file that is being written. Add its tracks, start it, fill and end them, and finish it.
class Container {
 public:
  Container(const Path& file, const char* format);

  [[nodiscard]] AVFormatContext* get() const { return context_.get(); }
  void start();
  void finish();

 private:
  Stream bytes_;
  std::shared_ptr<AVFormatContext> context_;
};

void set_sound(AVCodecContext& codec, AVSampleFormat format, int rate, int channels);

/// One encoder and its stream in the container.
class Track {
 public:
  Track(const Container& container, AVCodecID codec, const std::function<void(AVCodecContext&)>& configure);

  /// An empty picture, or room for `samples` of sound, at `time` in the encoder's units.
  [[nodiscard]] Frame new_frame(long time, int samples = 0) const;
  /// No frame means the end.
  void encode(const AVFrame* frame);
  /// Encodes one frame of `sound`, from its sample `first`, and returns how many samples that was.
  long encode_sound(const Sound& sound, long first);

 private:
  AVFormatContext* container_;
  Codec codec_;
  AVStream* stream_ = nullptr;
};

}  // namespace terpsi::ffmpeg

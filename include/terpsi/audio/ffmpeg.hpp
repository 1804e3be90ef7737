#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

#include <memory>
#include <string_view>

/// Ownership and errors for FFmpeg's C interface. For terpsi's own layers.
namespace terpsi::ffmpeg {

template <auto Free>
struct Releaser {
  template <typename Object>
  void operator()(Object* object) const {
    Free(&object);
  }
};

/// For the objects that FFmpeg frees through a pointer to their pointer.
template <typename Object, auto Free>
using Owned = std::unique_ptr<Object, Releaser<Free>>;

using Codec = Owned<AVCodecContext, avcodec_free_context>;
using Frame = Owned<AVFrame, av_frame_free>;
using Packet = Owned<AVPacket, av_packet_free>;
using Stream = Owned<AVIOContext, avio_closep>;

/// Returns `status`, or throws "`failure` (FFmpeg's reason)" if it is negative.
int check(int status, std::string_view failure);

/// Opens a local file, whatever its name looks like, and silences FFmpeg's own log.
Stream open_local(const std::string& path, int flags);

}  // namespace terpsi::ffmpeg

#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

#include <array>
#include <memory>
#include <string_view>

#include "core/base/error.hpp"

/// Ownership and errors for FFmpeg's C interface, which release 0.1 linked. terpsi itself no longer uses
/// them.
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
inline int check(int status, std::string_view failure) {
  if (status >= 0) return status;
  std::array<char, AV_ERROR_MAX_STRING_SIZE> reason{};
  av_strerror(status, reason.data(), reason.size());
  throw Error("{} ({})", failure, reason.data());
}

/// Opens a local file, whatever its name looks like, and silences FFmpeg's own log.
inline Stream open_local(const std::string& path, int flags) {
  av_log_set_level(AV_LOG_QUIET);
  AVIOContext* stream = nullptr;
  check(avio_open(&stream, ("file:" + path).c_str(), flags), "cannot be opened");
  return Stream(stream);
}

}  // namespace terpsi::ffmpeg

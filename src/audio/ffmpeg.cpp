#include "terpsi/audio/ffmpeg.hpp"

#include <array>

#include "terpsi/base/error.hpp"

namespace terpsi::ffmpeg {

int check(int status, std::string_view failure) {
  if (status >= 0) return status;
  std::array<char, AV_ERROR_MAX_STRING_SIZE> reason{};
  av_strerror(status, reason.data(), reason.size());
  throw Error("{} ({})", failure, reason.data());
}

Stream open_local(const std::string& path, int flags) {
  av_log_set_level(AV_LOG_QUIET);
  AVIOContext* stream = nullptr;
  check(avio_open(&stream, ("file:" + path).c_str(), flags), "cannot be opened");
  return Stream(stream);
}

}  // namespace terpsi::ffmpeg

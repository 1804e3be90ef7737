#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace terpsi {

/// Finds the frames of an MP3 file. A decoder that looks for them itself passes over damage without saying
/// how much, and all that follows is then off the beat.
class Mp3Frames {
 public:
  struct Frame {
    std::string_view bytes;
    int length;       ///< In samples of a channel.
    int lost_before;  ///< As many frames as would fill the bytes before it that are none.
  };

  /// Nothing unless frames of layer III start `bytes`, after any tags and padding.
  static std::optional<Mp3Frames> in(std::string_view bytes);

  std::optional<Frame> next();

  /// Known once next() has given nothing.
  [[nodiscard]] bool ends_within_frame() const { return ends_within_frame_; }
  [[nodiscard]] int rate() const { return rate_; }
  /// In samples, if the encoder noted them: what to drop at the start, and what there is to keep after that.
  [[nodiscard]] std::int64_t delay() const { return delay_; }
  [[nodiscard]] std::optional<std::int64_t> length() const { return length_; }

 private:
  void read_encoder_note();

  std::string_view rest_;
  bool ends_within_frame_ = false;
  int rate_ = 0;
  std::int64_t delay_ = 0;
  std::optional<std::int64_t> length_;
  double mean_bytes_ = 0;  // of the last frames
};

}  // namespace terpsi

#include "io/sound/mp3_frames.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace terpsi {
namespace {

std::uint32_t big_endian(std::string_view bytes, std::size_t first, std::size_t count) {
  std::uint32_t number = 0;
  for (std::size_t at = first; at < first + count; ++at)
    number = number << 8 | (at < bytes.size() ? static_cast<std::uint8_t>(bytes[at]) : 0U);
  return number;
}

struct Mp3Header {
  std::size_t bytes;
  int rate, length;
  std::size_t data_start;  // past the side information
};

std::optional<Mp3Header> mp3_header(std::string_view bytes) {
  constexpr std::array kRates = {44100, 48000, 32000};
  constexpr std::array kFirstKilobits = {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320};
  constexpr std::array kLaterKilobits = {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160};
  const std::uint32_t word = big_endian(bytes, 0, 4);
  const std::uint32_t version = word >> 19 & 3;  // 3 is MPEG-1, 2 is MPEG-2, and 0 is MPEG-2.5
  const std::uint32_t bit_rate = word >> 12 & 15;
  const std::uint32_t rate_code = word >> 10 & 3;
  if (word >> 21 != 0x7FF || version == 1 || (word >> 17 & 3) != 1 || bit_rate % 15 == 0 || rate_code == 3)
    return {};
  const bool is_first = version == 3;
  const int rate = kRates[rate_code] >> (version == 0 ? 2 : 3 - version);
  const int length = is_first ? 1152 : 576;
  const int kilobits = (is_first ? kFirstKilobits : kLaterKilobits)[bit_rate];
  const std::size_t halvings = (is_first ? 0 : 1) + ((word >> 6 & 3) == 3 ? 1 : 0);  // the second is for mono
  return Mp3Header{static_cast<std::size_t>(length * 125 * kilobits / rate) + (word >> 9 & 1), rate, length,
                   std::array<std::size_t, 3>{36, 21, 13}[halvings]};
}

/// The size of the ID3 tag that starts `bytes`, or 0.
std::size_t tag_size(std::string_view bytes) {
  if (bytes.starts_with("TAG")) return std::min<std::size_t>(128, bytes.size());
  if (!bytes.starts_with("ID3") || bytes.size() < 10) return 0;
  std::size_t size = 0;
  for (const char digit : bytes.substr(6, 4)) size = size << 7 | (digit & 127);
  return std::min(bytes.size(), size + ((bytes[5] & 16) != 0 ? 20 : 10));
}

/// Any bytes may look like a header, but hardly like several in a row.
bool starts_frames(std::string_view bytes) {
  constexpr int kEnough = 4;
  const auto first = mp3_header(bytes);
  for (int count = 0; count < kEnough; ++count) {
    const auto header = mp3_header(bytes);
    if (!header || header->rate != first->rate) return count > 1 && (bytes.empty() || tag_size(bytes) > 0);
    bytes.remove_prefix(std::min(header->bytes, bytes.size()));
  }
  return true;
}

}  // namespace

std::optional<Mp3Frames> Mp3Frames::in(std::string_view bytes) {
  // A file that was cut from a stream starts within a frame. A container that holds MP3 is left to FFmpeg.
  constexpr std::size_t kLongestFrame = 1441;
  if (bytes.starts_with("RIFF") || bytes.starts_with("FLV") ||
      big_endian(bytes, 4, 4) == big_endian("ftyp", 0, 4) || bytes.starts_with("\x1A\x45\xDF\xA3"))
    return {};
  while (const std::size_t size = tag_size(bytes)) bytes.remove_prefix(size);
  bytes.remove_prefix(std::min(bytes.size(), bytes.find_first_not_of('\0')));
  for (std::size_t first = 0; first < std::min(bytes.size(), kLongestFrame); ++first) {
    if (!starts_frames(bytes.substr(first))) continue;
    Mp3Frames frames;
    frames.rest_ = bytes.substr(first);
    frames.read_encoder_note();
    return frames;
  }
  return {};
}

/// It is a first frame with no sound: Xing's header, and after that LAME's.
void Mp3Frames::read_encoder_note() {
  constexpr std::int64_t kDecoderDelay = 529;
  const Mp3Header header = *mp3_header(rest_);
  rate_ = header.rate;
  mean_bytes_ = static_cast<double>(header.bytes);
  const std::string_view frame = rest_.substr(0, header.bytes);
  const std::string_view note = frame.substr(std::min(header.data_start, frame.size()));
  if (!note.starts_with("Xing") && !note.starts_with("Info")) return;
  rest_.remove_prefix(frame.size());
  const std::uint32_t fields =
      big_endian(note, 4, 4);  // the counts of frames and bytes, an index, the quality
  const std::size_t encoder = 8 + 4 * (fields & 1) + 2 * (fields & 2) + 25 * (fields & 4) + (fields & 8) / 2;
  if (big_endian(note, encoder, 1) == 0) return;
  const std::uint32_t margins = big_endian(note, encoder + 21, 3);
  delay_ = (margins >> 12) + kDecoderDelay;
  // Files that were joined end to end keep the first one's note, which is then not of the whole.
  const bool is_of_whole = (fields & 3) == 3 && big_endian(note, 12, 4) >= rest_.size() / 10 * 9;
  if (is_of_whole)
    length_ = std::int64_t{big_endian(note, 8, 4)} * header.length - (margins >> 12) - (margins & 0xFFF);
}

std::optional<Mp3Frames::Frame> Mp3Frames::next() {
  std::size_t passed = 0;
  while (!rest_.empty()) {
    const auto header = mp3_header(rest_);
    if (header && (passed == 0 ? header->rate == rate_ || starts_frames(rest_) : starts_frames(rest_))) {
      ends_within_frame_ = header->bytes > rest_.size();
      if (ends_within_frame_) break;
      rate_ = header->rate;
      const Frame frame{rest_.substr(0, header->bytes), header->length,
                        static_cast<int>(std::lround(static_cast<double>(passed) / mean_bytes_))};
      rest_.remove_prefix(header->bytes);
      mean_bytes_ += (static_cast<double>(header->bytes) - mean_bytes_) / 16;
      return frame;
    }
    const std::size_t tag = passed == 0 ? tag_size(rest_) : 0;
    rest_.remove_prefix(std::max<std::size_t>(tag, 1));
    passed += tag == 0 ? 1 : 0;
  }
  return {};
}

}  // namespace terpsi

// Vorbis and Opus, by Xiph's own libraries. Both go on through a chain of streams.
#define OV_EXCLUDE_STATIC_CALLBACKS
#include <opusfile.h>
#include <vorbis/vorbisfile.h>

#include <algorithm>

#include "io/sound/decoder.hpp"

namespace terpsi {
namespace {

class OggDecoder : public SoundDecoder {
 protected:
  explicit OggDecoder(std::string_view bytes) {
    constexpr int kLastPage = 4;
    const std::string_view page = bytes.substr(bytes.rfind("OggS"));
    // A header of 27 bytes ends with the count of segments, whose sizes follow.
    std::size_t size = 27;
    for (const char segment :
         page.size() < size ? "" : page.substr(size, static_cast<std::uint8_t>(page[size - 1])))
      size += 1 + static_cast<std::uint8_t>(segment);
    ends_abruptly = page.size() < size || (page[5] & kLastPage) == 0;
  }

  /// The block of so many `frames` in `samples_`, after which the stream stands at the frame `end`.
  DecodedBlock block_of(std::int64_t frames, int rate, int channels, std::int64_t end) {
    const std::int64_t lost =
        std::exchange(has_hole_, false) ? std::max<std::int64_t>(0, end - frames - end_) : 0;
    end_ = end;
    return {Samples(samples_).first(frames * channels), rate, channels, lost};
  }

  /// Notes a hole, and returns whether it is worth reading on.
  bool goes_on_after_hole() {
    constexpr int kMostHoles = 10000;
    has_hole_ = true;
    return ++damaged_frames < kMostHoles;
  }

  std::vector<float> samples_;

 private:
  std::int64_t end_ = 0;
  bool has_hole_ = false;
};

class VorbisDecoder : public OggDecoder {
 public:
  explicit VorbisDecoder(std::string_view bytes) : OggDecoder(bytes), bytes_(bytes) {
    static constexpr auto kOwn = [](void* source) -> VorbisDecoder& {
      return *static_cast<VorbisDecoder*>(source);
    };
    const ov_callbacks callbacks = {
        [](void* target, std::size_t size, std::size_t count, void* source) {
          const std::size_t read =
              kOwn(source).bytes_.copy(static_cast<char*>(target), size * count, kOwn(source).position_);
          kOwn(source).position_ += read;
          return read / size;
        },
        [](void* source, ogg_int64_t offset, int origin) {
          VorbisDecoder& own = kOwn(source);
          if (origin != SEEK_SET)
            offset += static_cast<ogg_int64_t>(origin == SEEK_END ? own.bytes_.size() : own.position_);
          if (offset < 0 || offset > std::ssize(own.bytes_)) return -1;
          own.position_ = static_cast<std::size_t>(offset);
          return 0;
        },
        nullptr, [](void* source) { return static_cast<long>(kOwn(source).position_); }};
    is_open_ = ov_open_callbacks(this, &file_, nullptr, 0, callbacks) == 0;
    if (is_open_) stated_seconds = std::max(0.0, ov_time_total(&file_, -1));
  }
  ~VorbisDecoder() override {
    if (is_open_) ov_clear(&file_);
  }

  [[nodiscard]] bool is_open() const { return is_open_; }

  DecodedBlock next() override {
    float** planes = nullptr;
    Index frames = 0;
    while ((frames = ov_read_float(&file_, &planes, 4096, nullptr)) < 0) {
      // Without a seek, the library learns its place only at the end of the next page.
      if (!goes_on_after_hole() || ov_raw_seek(&file_, ov_raw_tell(&file_)) != 0) return {};
    }
    const vorbis_info& format = *ov_info(&file_, -1);
    samples_.resize(frames * format.channels);
    for (Index frame = 0; frame < frames; ++frame) {
      for (int channel = 0; channel < format.channels; ++channel)
        samples_[frame * format.channels + channel] = planes[channel][frame];
    }
    return block_of(frames, static_cast<int>(format.rate), format.channels, ov_pcm_tell(&file_));
  }

 private:
  std::string_view bytes_;
  std::size_t position_ = 0;
  OggVorbis_File file_{};
  bool is_open_ = false;
};

class OpusFileDecoder : public OggDecoder {
 public:
  OpusFileDecoder(std::string_view bytes, OggOpusFile* file) : OggDecoder(bytes), file_(file, op_free) {
    constexpr std::size_t kLongestPacket = std::size_t{5760} * 8;
    samples_.resize(kLongestPacket);
    stated_seconds = std::max(0.0, static_cast<double>(op_pcm_total(file, -1)) / kRate);
  }

  DecodedBlock next() override {
    int frames = 0;
    while ((frames = op_read_float(file_.get(), samples_.data(), static_cast<int>(samples_.size()),
                                   nullptr)) < 0) {
      if (!goes_on_after_hole()) return {};
    }
    return block_of(frames, kRate, op_channel_count(file_.get(), -1), op_pcm_tell(file_.get()));
  }

 private:
  static constexpr int kRate = 48000;
  std::unique_ptr<OggOpusFile, decltype(&op_free)> file_;
};

}  // namespace

std::unique_ptr<SoundDecoder> vorbis_decoder(std::string_view bytes) {
  if (!bytes.starts_with("OggS")) return nullptr;
  auto decoder = std::make_unique<VorbisDecoder>(bytes);
  return decoder->is_open() ? std::move(decoder) : nullptr;
}

std::unique_ptr<SoundDecoder> opus_decoder(std::string_view bytes) {
  if (!bytes.starts_with("OggS")) return nullptr;
  OggOpusFile* file =
      op_open_memory(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), nullptr);
  return file != nullptr ? std::make_unique<OpusFileDecoder>(bytes, file) : nullptr;
}

}  // namespace terpsi

#include "terpsi/audio/decode.hpp"

extern "C" {
#include <libavutil/opt.h>
#include <libswresample/swresample.h>
}

#include <algorithm>
#include <cmath>
#include <tuple>

#include "terpsi/audio/ffmpeg.hpp"
#include "terpsi/base/array.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/base/text.hpp"
#include "terpsi/base/watch.hpp"

namespace terpsi {
namespace {

using ffmpeg::check;

constexpr std::string_view kTooLong = "the sound is longer than the limit of 2 hours";

/// Converts decoded frames, whose format may change on the way, and gathers the wanted stretch.
class SoundCollector {
 public:
  SoundCollector(const DecodeOptions& options, bool first_channel_only, double expected_seconds)
      : options_(options),
        first_channel_only_(first_channel_only),
        sound_{options.rate, options.stereo ? 2 : 1, {}} {
    sound_.samples.reserve(samples_in(std::min(expected_seconds + 1, options.duration)));
  }

  void add(const AVFrame& frame) {
    const std::tuple format(frame.format, frame.sample_rate, frame.ch_layout.nb_channels);
    if (format != format_) {
      convert(nullptr, 0);
      configure(frame);
      format_ = format;
    }
    advance(static_cast<double>(frame.nb_samples) / frame.sample_rate);
    convert(const_cast<const std::uint8_t**>(frame.extended_data), frame.nb_samples);
  }

  void add_silence(double seconds) {
    advance(seconds);
    piece_.assign(samples_in(seconds), 0);
    keep_piece();
  }

  [[nodiscard]] double seconds_read() const { return seconds_read_; }
  [[nodiscard]] int source_channels() const { return std::get<2>(format_); }

  Sound finish() {
    convert(nullptr, 0);
    return std::move(sound_);
  }

 private:
  [[nodiscard]] long samples_in(double seconds) const {
    return std::lround(seconds * sound_.rate) * sound_.channels;
  }

  void advance(double seconds) {
    seconds_read_ += seconds;
    if (seconds_read_ > limits::kSeconds + 1) throw Error("{}", kTooLong);
  }

  void configure(const AVFrame& frame) {
    const int channels = frame.ch_layout.nb_channels;
    AVChannelLayout from{};
    AVChannelLayout to{};
    av_channel_layout_default(&from, channels);
    av_channel_layout_default(&to, sound_.channels);
    SwrContext* context = nullptr;
    check(swr_alloc_set_opts2(&context, &to, AV_SAMPLE_FMT_FLT, sound_.rate, &from,
                              static_cast<AVSampleFormat>(frame.format), frame.sample_rate, 0, nullptr),
          "its sample format cannot be read");
    resampler_.reset(context);
    av_opt_set_sample_fmt(context, "internal_sample_fmt", AV_SAMPLE_FMT_FLTP, 0);
    if (channels != sound_.channels) {
      std::vector<double> mix(static_cast<std::size_t>(channels) * sound_.channels,
                              first_channel_only_ ? 0 : 1.0 / channels);
      if (first_channel_only_) mix[0] = 1;
      check(swr_set_matrix(context, mix.data(), channels), "its channels cannot be mixed");
    }
    check(swr_init(context), "its sample rate or channels cannot be converted");
  }

  void convert(const std::uint8_t** input, int count) {
    if (!resampler_) return;
    const int room = check(swr_get_out_samples(resampler_.get(), count), "cannot be resampled");
    piece_.resize(static_cast<std::size_t>(room + 1) * sound_.channels);
    auto* output = reinterpret_cast<std::uint8_t*>(piece_.data());
    const int made = check(swr_convert(resampler_.get(), &output, room, input, count), "cannot be resampled");
    piece_.resize(static_cast<std::size_t>(made) * sound_.channels);
    std::ranges::replace_if(
        piece_, [](float sample) { return !(std::abs(sample) < 1e10F); }, 0.0F);
    keep_piece();
  }

  void keep_piece() {
    const long first = samples_in(options_.start) - samples_made_;
    const auto at = [&](long index) { return piece_.begin() + std::clamp(index, 0L, std::ssize(piece_)); };
    sound_.samples.insert(sound_.samples.end(), at(first), at(first + samples_in(options_.duration)));
    samples_made_ += std::ssize(piece_);
  }

  DecodeOptions options_;
  bool first_channel_only_;
  Sound sound_;
  ffmpeg::Owned<SwrContext, swr_free> resampler_;
  std::tuple<int, int, int> format_{-1, 0, 0};
  std::vector<float> piece_;
  double seconds_read_ = 0;
  long samples_made_ = 0;
};

class SoundFile {
 public:
  explicit SoundFile(const Path& file) : bytes_(ffmpeg::open_local(file, AVIO_FLAG_READ)) {
    AVFormatContext* container = avformat_alloc_context();
    container->pb = bytes_.get();
    // A playlist must not make us open other files or addresses.
    av_opt_set(container, "protocol_whitelist", "none", 0);
    // With no name to go by, FFmpeg cannot be misled by the extension.
    check(avformat_open_input(&container, "", nullptr, nullptr), "is not an audio or video file");
    container_.reset(container);
    check(avformat_find_stream_info(container, nullptr), "is not an audio or video file");
    const int index = av_find_best_stream(container, AVMEDIA_TYPE_AUDIO, -1, -1, nullptr, 0);
    if (index < 0) throw Error("has no audio track");
    track_ = container->streams[index];
    const AVCodec* decoder = avcodec_find_decoder(track_->codecpar->codec_id);
    if (decoder == nullptr) throw Error("FFmpeg has no decoder for its audio");
    codec_.reset(avcodec_alloc_context3(decoder));
    check(avcodec_parameters_to_context(codec_.get(), track_->codecpar), "its audio header is damaged");
    codec_->pkt_timebase = track_->time_base;
    check(avcodec_open2(codec_.get(), decoder, nullptr), "its audio header is damaged");
    const bool length_is_guessed = container->duration_estimation_method == AVFMT_DURATION_FROM_BITRATE;
    if (!length_is_guessed && stated_seconds() > limits::kSeconds + 1) throw Error("{}", kTooLong);
  }

  [[nodiscard]] double stated_seconds() const {
    return std::max(0.0, static_cast<double>(container_->duration) / AV_TIME_BASE);
  }

  /// Returns the count of damaged frames.
  int read_into(SoundCollector& collector) {
    constexpr int kMostErrorsInARow = 100;
    const ffmpeg::Packet packet(av_packet_alloc());
    for (int errors = 0; errors < kMostErrorsInARow;) {
      reached("reading the sound", std::lround(collector.seconds_read()), std::lround(stated_seconds()));
      const int status = av_read_frame(container_.get(), packet.get());
      if (status == AVERROR_EOF) break;
      errors = status < 0 ? errors + 1 : 0;
      if (status >= 0 && packet->stream_index == track_->index) decode(packet.get(), collector);
      av_packet_unref(packet.get());
    }
    decode(nullptr, collector);
    return damaged_;
  }

 private:
  void decode(const AVPacket* packet, SoundCollector& collector) {
    if (avcodec_send_packet(codec_.get(), packet) < 0) ++damaged_;
    int status = 0;
    while ((status = avcodec_receive_frame(codec_.get(), frame_.get())) >= 0) {
      fill_gap(collector);
      collector.add(*frame_);
    }
    if (status != AVERROR(EAGAIN) && status != AVERROR_EOF) ++damaged_;
  }

  /// Lost frames would pull everything after them off the beat.
  void fill_gap(SoundCollector& collector) {
    if (frame_->pts == AV_NOPTS_VALUE) return;
    const double ahead =
        static_cast<double>(frame_->pts) * av_q2d(track_->time_base) - collector.seconds_read();
    const double gap = ahead - first_time_;
    if (collector.seconds_read() == 0 || std::abs(gap) > 10) {
      first_time_ = ahead;
    } else if (gap > 0.02) {
      collector.add_silence(gap);
    }
  }

  ffmpeg::Stream bytes_;
  ffmpeg::Owned<AVFormatContext, avformat_close_input> container_;
  const AVStream* track_ = nullptr;
  ffmpeg::Codec codec_;
  ffmpeg::Frame frame_{av_frame_alloc()};
  double first_time_ = 0;
  int damaged_ = 0;
};

float peak_of(const Sound& sound) {
  return Curve::Map(sound.samples.data(), std::ssize(sound.samples)).cwiseAbs().maxCoeff();
}

}  // namespace

Sound decode_sound(const Path& file, const DecodeOptions& options, const Reporter& report) {
  require_readable(file);
  int channels = 0;
  const auto decode = [&](bool first_channel_only) {
    SoundFile input(file);
    SoundCollector collector(options, first_channel_only, input.stated_seconds());
    const int damaged = input.read_into(collector);
    Sound sound = collector.finish();
    if (sound.samples.empty()) throw Error("holds no audio that can be decoded");
    if (damaged > 0 && !first_channel_only) {
      report(fmt::format("warning: {}: skipped {} damaged audio frames", file.string(), damaged));
    }
    channels = collector.source_channels();
    return sound;
  };
  return about_file(file, [&] {
    Sound mix = decode(/*first_channel_only=*/false);
    if (options.stereo || channels == 1 || peak_of(mix) > 0.05F) return mix;
    // Channels in opposite phase cancel in the mix.
    Sound first = decode(/*first_channel_only=*/true);
    return peak_of(first) > 10 * peak_of(mix) ? std::move(first) : std::move(mix);
  });
}

bool has_sound_extension(const Path& file) {
  return std::ranges::count(split(".wav .mp3 .flac .ogg .opus .m4a .aac .aif .aiff .wma"),
                            extension_of(file)) > 0;
}

void write_wav(const Path& file, const Sound& sound) {
  std::vector<std::int16_t> pcm(sound.samples.size());
  std::ranges::transform(sound.samples, pcm.begin(), [](float sample) {
    return static_cast<std::int16_t>(std::lround(32767 * std::clamp(sample, -1.0F, 1.0F)));
  });
  const auto words = [](const std::vector<std::uint32_t>& values) { return std::string(bytes_of(values)); };
  const auto size = static_cast<std::uint32_t>(bytes_of(pcm).size());
  const auto rate = static_cast<std::uint32_t>(sound.rate);
  const auto channels = static_cast<std::uint32_t>(sound.channels);
  AtomicFile output(file);
  output.append("RIFF" + words({36 + size}) + "WAVEfmt " +
                words({16, 1 | channels << 16, rate, 2 * channels * rate, 2 * channels | 16 << 16}) + "data" +
                words({size}));
  output.append(bytes_of(pcm));
  output.commit();
}

}  // namespace terpsi

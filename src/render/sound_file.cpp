#include "terpsi/render/sound_file.hpp"

#include <algorithm>
#include <array>

#include "encoding.hpp"
#include "terpsi/audio/spectrum.hpp"
#include "terpsi/base/files.hpp"

namespace terpsi {
namespace {

struct SoundFormat {
  std::string_view extension;
  const char* container;
  AVCodecID codec;
  AVSampleFormat samples;
};

constexpr std::array kSoundFormats = {SoundFormat{".flac", "flac", AV_CODEC_ID_FLAC, AV_SAMPLE_FMT_S16},
                                      SoundFormat{".mp3", "mp3", AV_CODEC_ID_MP3, AV_SAMPLE_FMT_FLTP},
                                      SoundFormat{".ogg", "ogg", AV_CODEC_ID_VORBIS, AV_SAMPLE_FMT_FLTP},
                                      SoundFormat{".opus", "opus", AV_CODEC_ID_OPUS, AV_SAMPLE_FMT_FLT},
                                      SoundFormat{".m4a", "ipod", AV_CODEC_ID_AAC, AV_SAMPLE_FMT_FLTP}};

/// Nothing for .wav.
const SoundFormat* sound_format(const Path& file) {
  if (extension_of(file) == ".wav") return nullptr;
  const auto* found = std::ranges::find(kSoundFormats, extension_of(file), &SoundFormat::extension);
  if (found == kSoundFormats.end())
    throw FileError(file, "sound is written as .wav, .flac, .mp3, .ogg, .opus or .m4a");
  return found;
}

void encode_sound(const Path& file, const SoundFormat& format, const Sound& sound) {
  constexpr int kRate = 48000;
  const std::vector<float> samples = at_rate(sound.samples, sound.rate, kRate);
  ffmpeg::Container container(file, format.container);
  container.get()->flags |= AVFMT_FLAG_BITEXACT;  // or Ogg would draw a serial number
  ffmpeg::Track track(container, format.codec, [&](AVCodecContext& codec) {
    ffmpeg::set_sound(codec, format.samples, kRate, 1);
    codec.bit_rate = 128000;
  });
  container.start();
  for (long first = 0; first < std::ssize(samples); first += track.frame_size()) {
    const auto count = static_cast<int>(std::min<long>(track.frame_size(), std::ssize(samples) - first));
    const auto frame = track.new_frame(first, count);
    const Curve piece = Curve::Map(&samples[first], count).cwiseMax(-1).cwiseMin(1);
    if (format.samples == AV_SAMPLE_FMT_S16) {
      Eigen::VectorX<std::int16_t>::Map(reinterpret_cast<std::int16_t*>(frame->data[0]), count) =
          (32767 * piece).cast<std::int16_t>();
    } else {
      Curve::Map(reinterpret_cast<float*>(frame->data[0]), count) = piece;
    }
    track.encode(frame.get());
  }
  track.encode(nullptr);
  container.finish();
}

}  // namespace

void require_sound_output(const Path& file) {
  sound_format(file);
  require_writable(file);
}

void write_sound(const Path& file, const Sound& sound) {
  if (sound.channels != 1) throw FileError(file, "only mono sound can be written");
  const SoundFormat* format = sound_format(file);
  if (format == nullptr) return write_wav(file, sound);
  AtomicFile output(file);
  about_file(file, [&] { encode_sound(output.scratch_path(), *format, sound); });
  output.commit();
}

}  // namespace terpsi

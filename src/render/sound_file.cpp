#include "terpsi/render/sound_file.hpp"

extern "C" {
#include <libavutil/opt.h>
}

#include <algorithm>
#include <array>

#include "encoding.hpp"
#include "terpsi/audio/spectrum.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/base/watch.hpp"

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
  ffmpeg::Container container(file, format.container);
  container.get()->flags |= AVFMT_FLAG_BITEXACT;  // or Ogg would draw a serial number
  ffmpeg::Track track(container, format.codec, [&](AVCodecContext& codec) {
    ffmpeg::set_sound(codec, format.samples, sound.rate, sound.channels);
    codec.bit_rate = sound.channels > 1 ? 192000 : sound.rate * 8 / 3;
    if (format.codec == AV_CODEC_ID_AAC) av_opt_set(codec.priv_data, "aac_coder", "fast", 0);
  });
  container.start();
  const long total = std::ssize(sound.samples) / sound.channels;
  for (long first = 0; first < total; first += track.encode_sound(sound, first))
    reached("writing the sound", first, total);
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
  constexpr int kRate = 48000;
  const Sound resampled{kRate, 1, at_rate(sound.samples, sound.rate, kRate)};
  about_file(file, [&] { encode_sound(output.scratch_path(), *format, resampled); });
  output.commit();
}

DecodeOptions browser_sound(double seconds) {
  const bool is_long = seconds > 600;
  return {.rate = is_long ? 24000 : 48000, .stereo = !is_long, .duration = seconds};
}

std::string as_m4a(const Sound& sound) {
  const ScratchFolder scratch;
  const Path file = scratch / "sound.m4a";
  encode_sound(file, *sound_format(file), sound);
  return read_file(file);
}

}  // namespace terpsi

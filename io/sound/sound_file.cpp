#include "io/sound/sound_file.hpp"

#include <algorithm>
#include <array>

#include "core/audio/resampling.hpp"
#include "core/base/array.hpp"
#include "core/base/files.hpp"
#include "core/base/watch.hpp"
#include "io/ffmpeg/ffmpeg_run.hpp"

namespace terpsi {
namespace {

struct SoundFormat {
  std::string_view extension;
  const char* container;
  const char* codec;
};

constexpr std::array kSoundFormats = {
    SoundFormat{".flac", "flac", "flac"}, SoundFormat{".mp3", "mp3", "libmp3lame"},
    SoundFormat{".ogg", "ogg", "libvorbis"}, SoundFormat{".opus", "opus", "libopus"},
    SoundFormat{".m4a", "ipod", "aac"}};

/// Nothing for .wav.
const SoundFormat* sound_format(const Path& file) {
  if (extension_of(file) == ".wav") return nullptr;
  const auto found = std::ranges::find(kSoundFormats, extension_of(file), &SoundFormat::extension);
  if (found == kSoundFormats.end())
    throw FileError(file, "sound is written as .wav, .flac, .mp3, .ogg, .opus or .m4a");
  about_file(file, [&] { require_ffmpeg("is compressed sound"); });
  return &*found;
}

void encode_sound(const Path& file, const SoundFormat& format, const Sound& sound) {
  std::vector<std::string> arguments = {
      "-f",      "f32le",
      "-ar",     std::to_string(sound.rate),
      "-ac",     std::to_string(sound.channels),
      "-i",      "pipe:0",
      "-c:a",    format.codec,
      "-b:a",    std::to_string(sound.channels > 1 ? 192000 : sound.rate * 8 / 3),
      "-fflags", "+bitexact",  // or Ogg would draw a serial number
      "-f",      format.container};
  if (format.extension == ".m4a") arguments.insert(arguments.end(), {"-aac_coder", "fast"});
  if (format.extension == ".flac") arguments.insert(arguments.end(), {"-sample_fmt", "s16"});
  arguments.push_back(ffmpeg_address(file));
  FfmpegRun run(arguments, Process::Pipe::kToInput);
  constexpr Index kPiece = 1 << 14;
  const Index total = std::ssize(sound.samples);
  for (Index first = 0; first < total; first += kPiece) {
    reached("writing the sound", first, total);
    const Curve piece =
        Curve::Map(&sound.samples[first], std::min(kPiece, total - first)).cwiseMax(-1).cwiseMin(1);
    run.write(bytes_of(piece));
  }
  run.finish_writing();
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

std::string for_browser(const Sound& sound) {
  return has_ffmpeg() ? as_m4a(sound) : as_wav(sound);
}

}  // namespace terpsi

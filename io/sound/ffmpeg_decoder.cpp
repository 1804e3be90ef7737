#include <algorithm>
#include <array>

#include "io/ffmpeg/ffmpeg_run.hpp"
#include "io/sound/decoder.hpp"

namespace terpsi {
namespace {

/// Only files that hold their own sound: a playlist must not make us open other files or addresses.
constexpr const char* kSoundContainers =
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,loas,matroska,mov,mp3,mpc,mpc8,mpeg,mpegts,"
    "mxf,nut,"
    "ogg,oma,rm,tak,truehd,tta,voc,w64,wav,wv,xwma";

/// FFmpeg writes Sun's format, which has a header that needs no length, and big-endian floats.
class FfmpegDecoder : public SoundDecoder {
 public:
  explicit FfmpegDecoder(const Path& file)
      : run_({"-protocol_whitelist", "file", "-format_whitelist", kSoundContainers, "-i",
              ffmpeg_address(file), "-vn", "-sn", "-dn", "-map_metadata", "-1",
              // Lost frames would pull everything after them off the beat.
              "-af", "aresample=async=1:min_hard_comp=0.02", "-c:a", "pcm_f32be", "-f", "au", "pipe:1"},
             Process::Pipe::kFromOutput) {
    std::array<std::uint32_t, 6> header{};
    if (read_words(std::span(header)) < header.size()) refuse();
    std::vector<char> note(std::clamp<std::size_t>(header[1], sizeof header, 1 << 16) - sizeof header);
    run_.read(note);
    rate_ = static_cast<int>(header[4]);
    channels_ = static_cast<int>(std::clamp<std::uint32_t>(header[5], 1, 256));
    samples_.resize(std::size_t{4096} * channels_);
  }

  DecodedBlock next() override {
    const std::size_t count = read_words(std::span(samples_)) / channels_ * channels_;
    if (count == 0) {
      const bool has_succeeded = run_.finish();
      damaged_frames = static_cast<int>(std::ranges::count_if(
          run_.complaints(), [](const std::string& line) { return line.find("rror") != std::string::npos; }));
      ends_abruptly = complains_of("partial file") || complains_of("ended prematurely");
      if (!has_succeeded && damaged_frames == 0)
        throw Error("FFmpeg was stopped before the end of its sound");
    }
    return {Samples(samples_).first(count), rate_, channels_};
  }

 private:
  template <typename Word, std::size_t Extent>
  std::size_t read_words(std::span<Word, Extent> words) {
    char* bytes = reinterpret_cast<char*>(words.data());
    const std::size_t count = run_.read({bytes, words.size_bytes()}) / 4;
    for (char* word = bytes; word < bytes + 4 * count; word += 4) std::reverse(word, word + 4);
    return count;
  }

  [[nodiscard]] bool complains_of(std::string_view words) const {
    return std::ranges::any_of(
        run_.complaints(), [&](const std::string& line) { return line.find(words) != std::string::npos; });
  }

  [[noreturn]] void refuse() {
    run_.finish();
    if (complains_of("does not contain any stream")) throw Error("has no audio track");
    if (complains_of("ecoder") && complains_of("not found"))
      throw Error("FFmpeg has no decoder for its audio");
    throw Error("is not an audio or video file");
  }

  FfmpegRun run_;
  int rate_ = 0;
  int channels_ = 0;
  std::vector<float> samples_;
};

}  // namespace

std::unique_ptr<SoundDecoder> ffmpeg_decoder(const Path& file) {
  require_ffmpeg("is not WAV, AIFF, MP3, FLAC or Ogg sound. It may be another format");
  return std::make_unique<FfmpegDecoder>(file);
}

}  // namespace terpsi

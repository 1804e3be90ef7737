#include "terpsi/render/output.hpp"

#include <algorithm>

#include "terpsi/base/files.hpp"
#include "terpsi/base/npy.hpp"
#include "terpsi/formats/bvh.hpp"
#include "terpsi/formats/fbx.hpp"
#include "terpsi/formats/glb.hpp"
#include "terpsi/formats/layouts.hpp"
#include "terpsi/formats/smpl_files.hpp"
#include "terpsi/render/contact_sheet.hpp"
#include "terpsi/render/video.hpp"

namespace terpsi {
namespace {

void write_joints(const Path& file, const Performance& performance, const Reporter& /*report*/) {
  write_npy(file, in_layout({performance.motion}, "joints"));
}

Sound for_video(const Sound& mono) {
  if (mono.samples.empty()) return {};
  Sound stereo{kVideoSound.rate, 2};
  for (const float sample : at_rate(mono.samples, mono.rate, stereo.rate))
    stereo.samples.insert(stereo.samples.end(), 2, sample);
  return stereo;
}

void write_with_song(const Path& file, const Performance& performance, const Reporter& report) {
  DecodeOptions stretch = kVideoSound;
  stretch.start = performance.song_start;
  stretch.duration = performance.motion.seconds();
  write_video(
      file, performance.motion,
      performance.song.empty() ? for_video(performance.music) : decode_sound(performance.song, stretch), {},
      report);
}

struct OutputFormat {
  std::string_view extension;
  void (*write)(const Path&, const Performance&, const Reporter&);
  bool holds_character = false;
};

template <void (*Write)(const Path&, const Motion&)>
void write_motion(const Path& file, const Performance& performance, const Reporter& /*report*/) {
  Write(file, performance.motion);
}

constexpr std::array<OutputFormat, 8> kOutputFormats = {{
    {".bvh", write_motion<write_bvh>, true},
    {".glb", write_motion<write_glb>, true},
    {".fbx", write_motion<write_fbx>, true},
    {".npz", write_motion<write_amass>},
    {".pkl", write_motion<write_aist_pickle>},
    {".npy", write_joints},
    {".mp4", write_with_song},
    {".png",
     [](const Path& file, const Performance& it, const Reporter&) {
       write_subtitled_sheet(file, it.motion, it.beats, it.title, it.subtitles);
     }},
}};

const OutputFormat& output_format(const Path& file) {
  const auto* found = std::ranges::find(kOutputFormats, extension_of(file), &OutputFormat::extension);
  if (found != kOutputFormats.end()) return *found;
  std::vector<std::string_view> known(kOutputFormats.size());
  std::ranges::transform(kOutputFormats, known.begin(), &OutputFormat::extension);
  throw FileError(file, "the extension picks the format, and must be one of {}", fmt::join(known, " "));
}

}  // namespace

void require_output(const Path& file) {
  output_format(file);
  require_writable(file);
}

void write_output(const Path& file, const Performance& performance, const Reporter& report) {
  if (performance.motion.poses.empty()) throw FileError(file, "there is no motion to write");
  const OutputFormat& format = output_format(file);
  if (performance.character && format.holds_character)
    return performance.character->write(file, performance.motion);
  if (performance.character)
    report(fmt::format("warning: {} has terpsi's own body; only .glb, .fbx and .bvh have the character's",
                       file.string()));
  format.write(file, performance, report);
}

}  // namespace terpsi

#include "io/output/output.hpp"

#include <algorithm>

#include "core/base/files.hpp"
#include "core/base/installed.hpp"
#include "core/base/npy.hpp"
#include "io/ffmpeg/ffmpeg_run.hpp"
#include "io/formats/arrays/layouts.hpp"
#include "io/formats/arrays/smpl_files.hpp"
#include "io/formats/avatars/vmd.hpp"
#include "io/formats/avatars/vrma.hpp"
#include "io/formats/bvh/bvh.hpp"
#include "io/formats/fbx/fbx.hpp"
#include "io/formats/gltf/glb.hpp"
#include "io/output/player_page.hpp"
#include "io/pictures/contact_sheet.hpp"
#include "io/pictures/video.hpp"
#include "io/sound/sound_file.hpp"

namespace terpsi {
namespace {

void write_joints(const Path& file, const Performance& performance, const Reporter& /*report*/) {
  write_npy(file, in_layout({performance.motion}, "joints"));
}

/// What the motion goes with, from its time 0.
Sound sound_of(const Performance& performance, DecodeOptions form) {
  form.start = performance.song_start;
  form.duration = performance.motion.seconds();
  if (!performance.song.empty()) return decode_sound(performance.song, form);
  const Sound& mono = performance.music;
  Sound sound{form.rate, form.stereo ? 2 : 1};
  if (mono.samples.empty()) return sound;
  for (const float sample : at_rate(mono.samples, mono.rate, sound.rate))
    sound.samples.insert(sound.samples.end(), sound.channels, sample);
  return sound;
}

void write_mp4(const Path& file, const Performance& performance, const Reporter& report) {
  write_video(file, performance.motion, sound_of(performance, kVideoSound), {}, report);
}

void write_html(const Path& file, const Performance& performance, const Reporter& report) {
  Performance shown = performance;
  if (shown.character) shown.character = shown.character->for_browsers(report);
  write_player_page(file, shown, sound_of(performance, browser_sound(performance.motion.seconds())));
}

struct OutputFormat {
  std::string_view extension;
  void (*write)(const Path&, const Performance&, const Reporter&);
  bool holds_character = false;  ///< RiggedCharacter::write() then takes the place of `write`.
};

template <void (*Write)(const Path&, const Motion&)>
void write_motion(const Path& file, const Performance& performance, const Reporter& /*report*/) {
  Write(file, performance.motion);
}

constexpr std::array<OutputFormat, 11> kOutputFormats = {{
    {".bvh", write_motion<write_bvh>, true},
    {".glb", write_motion<write_glb>, true},
    {".fbx", write_motion<write_fbx>, true},
    {".vrma", write_motion<write_vrma>},
    {".vmd", write_motion<write_vmd>},
    {".npz", write_motion<write_amass>},
    {".pkl", write_motion<write_aist_pickle>},
    {".npy", write_joints},
    {".mp4", write_mp4},
    {".html", write_html},
    {".png",
     [](const Path& file, const Performance& it, const Reporter&) {
       write_subtitled_sheet(file, it.motion, it.beats, it.title, it.subtitles);
     }},
}};

const OutputFormat& output_format(const Path& file) {
  const auto found = std::ranges::find(kOutputFormats, extension_of(file), &OutputFormat::extension);
  if (found != kOutputFormats.end()) return *found;
  throw FileError(file, "the extension picks the format, and must be one of {}",
                  fmt::join(output_extensions(), " "));
}

}  // namespace

std::vector<std::string_view> output_extensions() {
  std::vector<std::string_view> known(kOutputFormats.size());
  std::ranges::transform(kOutputFormats, known.begin(), &OutputFormat::extension);
  return known;
}

void require_output(const Path& file) {
  if (output_format(file).write == write_html) about_file(file, web_folder);
  if (output_format(file).write == write_mp4) about_file(file, [] { require_ffmpeg("is a video"); });
  require_writable(file);
}

void write_output(const Path& file, const Performance& performance, const Reporter& report) {
  if (performance.motion.poses.empty()) throw FileError(file, "there is no motion to write");
  const OutputFormat& format = output_format(file);
  const auto& character = performance.character;
  if (character && (format.holds_character || (format.extension == ".vrma" && character->is_vrm())))
    return character->write_reporting(file, performance.motion, report);
  if (character && format.write != write_html) {
    const bool is_for_any = format.extension == ".vrma" || format.extension == ".vmd";
    report(fmt::format("warning: {} {}; only .glb, .fbx, .bvh and .html have the character's", file.string(),
                       is_for_any ? "is for a standard body" : "has terpsi's own body"));
  }
  format.write(file, performance, report);
}

}  // namespace terpsi

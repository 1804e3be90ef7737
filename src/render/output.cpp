#include "terpsi/render/output.hpp"

#include <algorithm>

#include "terpsi/base/files.hpp"
#include "terpsi/base/npy.hpp"
#include "terpsi/formats/bvh.hpp"
#include "terpsi/formats/glb.hpp"
#include "terpsi/formats/layouts.hpp"
#include "terpsi/render/contact_sheet.hpp"
#include "terpsi/render/video.hpp"

namespace terpsi {
namespace {

void write_joints(const Path& file, const Performance& performance, const Reporter& /*report*/) {
  write_npy(file, in_layout({performance.motion}, "joints"));
}

void write_with_song(const Path& file, const Performance& performance, const Reporter& report) {
  DecodeOptions stretch = kVideoSound;
  stretch.start = performance.song_start;
  stretch.duration = performance.motion.seconds();
  write_video(file, performance.motion,
              performance.song.empty() ? Sound() : decode_sound(performance.song, stretch), {}, report);
}

struct OutputFormat {
  std::string_view extension;
  void (*write)(const Path&, const Performance&, const Reporter&);
};

constexpr std::array<OutputFormat, 5> kOutputFormats = {{
    {".bvh", [](const Path& file, const Performance& it, const Reporter&) { write_bvh(file, it.motion); }},
    {".glb", [](const Path& file, const Performance& it, const Reporter&) { write_glb(file, it.motion); }},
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
  output_format(file).write(file, performance, report);
}

}  // namespace terpsi

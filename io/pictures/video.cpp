#include "io/pictures/video.hpp"

#include <algorithm>

#include "core/base/array.hpp"
#include "core/base/files.hpp"
#include "core/base/parallel.hpp"
#include "io/ffmpeg/ffmpeg_run.hpp"
#include "io/pictures/stage.hpp"

namespace terpsi {
namespace {

Sound cut_to(const Sound& sound, double seconds) {
  const Index count =
      std::min(std::ssize(sound.samples), nearest_index(seconds * sound.rate) * sound.channels);
  return {sound.rate, sound.channels, {sound.samples.begin(), sound.samples.begin() + count}};
}

/// `sound` is a WAV file, or empty.
std::vector<std::string> encoding_arguments(const Path& file, double fps, const VideoOptions& options,
                                            const Path& sound) {
  std::vector<std::string> arguments = {"-f",
                                        "rawvideo",
                                        "-pixel_format",
                                        "bgra",
                                        "-video_size",
                                        fmt::format("{}x{}", options.width, options.height),
                                        "-framerate",
                                        fmt::format("{}", fps),
                                        "-i",
                                        "pipe:0"};
  if (!sound.empty())
    arguments.insert(arguments.end(),
                     {"-i", ffmpeg_address(sound), "-c:a", "aac", "-b:a", "192k", "-aac_coder", "fast"});
  arguments.insert(arguments.end(), {"-sws_flags", "fast_bilinear", "-pix_fmt", "yuv420p", "-colorspace",
                                     "smpte170m", "-c:v", "libx264", "-preset", "superfast", "-crf", "20",
                                     "-movflags", "+faststart", "-f", "mp4", ffmpeg_address(file)});
  return arguments;
}

/// Where a frame is drawn while earlier ones are encoded.
struct Easel {
  Canvas canvas;
  MeshPainter painter;
  std::future<void> drawing;  // last, so that it is waited for before the others go
};

}  // namespace

void write_video(const Path& file, const Motion& motion, const Sound& sound, const VideoOptions& options,
                 const Reporter& report) {
  // The camera follows slowly, as a person filming would.
  const Matrix path = smooth(to_pose_rows(motion).leftCols(3), 1.5 * motion.fps);
  constexpr Index kEasels = 3;
  std::vector<Easel> easels;
  const auto start_drawing = [&](Index frame) {
    if (frame >= motion.frames()) return;
    Easel& easel = easels[frame % kEasels];
    easel.drawing = in_background([&easel, &motion, &path, frame] {
      draw_stage(easel.canvas, motion.poses[frame], {path(frame, 0), 0, path(frame, 2)}, easel.painter);
    });
  };
  AtomicFile output(file);
  about_file(file, [&] {
    require_ffmpeg("is a video");
    const ScratchFolder scratch;
    const Path sound_file = sound.samples.empty() ? Path() : scratch / "sound.wav";
    if (!sound_file.empty()) write_wav(sound_file, cut_to(sound, motion.seconds()));
    FfmpegRun encoder(encoding_arguments(output.scratch_path(), motion.fps, options, sound_file),
                      Process::Pipe::kToInput);
    Progress progress(report, "video frame", motion.frames());
    while (std::ssize(easels) < kEasels) easels.push_back({Canvas(options.width, options.height)});
    for (Index frame = 0; frame < kEasels; ++frame) start_drawing(frame);
    for (Index frame = 0; frame < motion.frames(); ++frame) {
      Easel& easel = easels[frame % kEasels];
      easel.drawing.get();
      encoder.write(bytes_of(easel.canvas.pixels()));
      start_drawing(frame + kEasels);
      progress.update(frame + 1);
    }
    encoder.finish_writing();
  });
  output.commit();
}

}  // namespace terpsi

#include "terpsi/render/video.hpp"

extern "C" {
#include <libavutil/opt.h>
}
#include <libyuv/convert_from_argb.h>

#include <algorithm>
#include <future>

#include "encoding.hpp"
#include "stage.hpp"
#include "terpsi/base/files.hpp"

namespace terpsi {
namespace {

class Mp4Writer {
 public:
  Mp4Writer(const Path& file, double fps, const VideoOptions& options, const Sound& sound)
      : fps_(fps), sound_(sound), container_(file, "mp4") {
    pictures_ = std::make_unique<ffmpeg::Track>(container_, AV_CODEC_ID_H264, [&](AVCodecContext& codec) {
      codec.width = options.width;
      codec.height = options.height;
      codec.pix_fmt = AV_PIX_FMT_YUV420P;
      codec.colorspace = AVCOL_SPC_SMPTE170M;  // what libyuv converts to
      codec.framerate = av_d2q(fps, 60000);
      codec.time_base = av_inv_q(codec.framerate);
      av_opt_set(codec.priv_data, "preset", "superfast", 0);
      av_opt_set(codec.priv_data, "crf", "20", 0);
    });
    if (!sound.samples.empty()) {
      audio_ = std::make_unique<ffmpeg::Track>(container_, AV_CODEC_ID_AAC, [&](AVCodecContext& codec) {
        ffmpeg::set_sound(codec, AV_SAMPLE_FMT_FLTP, sound.rate, sound.channels);
        codec.bit_rate = 192000;
        av_opt_set(codec.priv_data, "aac_coder", "fast", 0);
      });
    }
    av_opt_set(container_.get()->priv_data, "movflags", "+faststart", 0);
    container_.start();
  }

  /// Adds the next picture, and the sound up to its end.
  void add(const Canvas& canvas) {
    const auto picture = pictures_->new_frame(frames_++);
    libyuv::ARGBToI420(reinterpret_cast<const std::uint8_t*>(canvas.pixels()), 4 * canvas.width(),
                       picture->data[0], picture->linesize[0], picture->data[1], picture->linesize[1],
                       picture->data[2], picture->linesize[2], canvas.width(), canvas.height());
    pictures_->encode(picture.get());
    const long total = std::ssize(sound_.samples) / sound_.channels;
    while (samples_ < std::min(total, std::lround(static_cast<double>(frames_) / fps_ * sound_.rate)))
      samples_ += audio_->encode_sound(sound_, samples_);
  }

  void finish() {
    pictures_->encode(nullptr);
    if (audio_) audio_->encode(nullptr);
    container_.finish();
  }

 private:
  double fps_;
  const Sound& sound_;
  ffmpeg::Container container_;
  std::unique_ptr<ffmpeg::Track> pictures_, audio_;
  long frames_ = 0;
  long samples_ = 0;
};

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
  constexpr long kEasels = 3;
  std::vector<Easel> easels;
  const auto start_drawing = [&](long frame) {
    if (frame >= motion.frames()) return;
    Easel& easel = easels[frame % kEasels];
    easel.drawing = std::async(std::launch::async, [&easel, &motion, &path, frame] {
      draw_stage(easel.canvas, motion.poses[frame], {path(frame, 0), 0, path(frame, 2)}, easel.painter);
    });
  };
  AtomicFile output(file);
  about_file(file, [&] {
    Mp4Writer writer(output.scratch_path(), motion.fps, options, sound);
    Progress progress(report, "video frame", motion.frames());
    while (std::ssize(easels) < kEasels) easels.push_back({Canvas(options.width, options.height)});
    for (long frame = 0; frame < kEasels; ++frame) start_drawing(frame);
    for (long frame = 0; frame < motion.frames(); ++frame) {
      Easel& easel = easels[frame % kEasels];
      easel.drawing.get();
      writer.add(easel.canvas);
      start_drawing(frame + kEasels);
      progress.update(frame + 1);
    }
    writer.finish();
  });
  output.commit();
}

}  // namespace terpsi

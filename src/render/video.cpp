#include "terpsi/render/video.hpp"

extern "C" {
#include <libavutil/opt.h>
#include <libswscale/swscale.h>
}

#include <algorithm>
#include <future>

#include "stage.hpp"
#include "terpsi/audio/ffmpeg.hpp"
#include "terpsi/base/files.hpp"

namespace terpsi {
namespace {

constexpr std::string_view kWriteFailure = "cannot be written";

/// One encoder and its stream in the container.
class Track {
 public:
  template <typename Configure>
  Track(AVFormatContext* container, AVCodecID codec, Configure configure) : container_(container) {
    const AVCodec* encoder = avcodec_find_encoder(codec);
    if (encoder == nullptr) throw Error("this FFmpeg has no {} encoder", avcodec_get_name(codec));
    codec_.reset(avcodec_alloc_context3(encoder));
    codec_->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    configure(*codec_);
    ffmpeg::check(avcodec_open2(codec_.get(), encoder, nullptr), "the encoder refused its settings");
    stream_ = avformat_new_stream(container, nullptr);
    stream_->time_base = codec_->time_base;
    ffmpeg::check(avcodec_parameters_from_context(stream_->codecpar, codec_.get()), kWriteFailure);
  }

  /// An empty picture, or room for `samples` of sound, at `time` in the encoder's units.
  [[nodiscard]] ffmpeg::Frame new_frame(long time, int samples = 0) const {
    ffmpeg::Frame frame(av_frame_alloc());
    frame->format = samples > 0 ? static_cast<int>(codec_->sample_fmt) : static_cast<int>(codec_->pix_fmt);
    frame->width = codec_->width;
    frame->height = codec_->height;
    frame->nb_samples = samples;
    frame->ch_layout = codec_->ch_layout;
    frame->pts = time;
    ffmpeg::check(av_frame_get_buffer(frame.get(), 0), kWriteFailure);
    return frame;
  }

  /// No frame means the end.
  void encode(const AVFrame* frame) {
    ffmpeg::check(avcodec_send_frame(codec_.get(), frame), kWriteFailure);
    const ffmpeg::Packet packet(av_packet_alloc());
    while (avcodec_receive_packet(codec_.get(), packet.get()) >= 0) {
      if (codec_->codec_type == AVMEDIA_TYPE_VIDEO) packet->duration = 1;
      av_packet_rescale_ts(packet.get(), codec_->time_base, stream_->time_base);
      packet->stream_index = stream_->index;
      ffmpeg::check(av_interleaved_write_frame(container_, packet.get()), kWriteFailure);
    }
  }

  [[nodiscard]] int frame_size() const { return codec_->frame_size; }

 private:
  AVFormatContext* container_;
  ffmpeg::Codec codec_;
  AVStream* stream_ = nullptr;
};

class Mp4Writer {
 public:
  Mp4Writer(const Path& file, double fps, const VideoOptions& options, const Sound& sound)
      : fps_(fps), sound_(sound), bytes_(ffmpeg::open_local(file, AVIO_FLAG_WRITE)) {
    AVFormatContext* container = nullptr;
    ffmpeg::check(
        avformat_alloc_output_context2(&container, nullptr, "mp4", ("file:" + file.string()).c_str()),
        kWriteFailure);
    container_.reset(container, avformat_free_context);
    container->pb = bytes_.get();
    pictures_ = std::make_unique<Track>(container, AV_CODEC_ID_H264, [&](AVCodecContext& codec) {
      codec.width = options.width;
      codec.height = options.height;
      codec.pix_fmt = AV_PIX_FMT_YUV420P;
      codec.colorspace = AVCOL_SPC_SMPTE170M;  // what swscale converts to
      codec.framerate = av_d2q(fps, 60000);
      codec.time_base = av_inv_q(codec.framerate);
      av_opt_set(codec.priv_data, "preset", "veryfast", 0);
      av_opt_set(codec.priv_data, "crf", "20", 0);
    });
    if (!sound.samples.empty()) {
      audio_ = std::make_unique<Track>(container, AV_CODEC_ID_AAC, [&](AVCodecContext& codec) {
        codec.sample_fmt = AV_SAMPLE_FMT_FLTP;
        codec.sample_rate = sound.rate;
        codec.time_base = {1, sound.rate};
        codec.bit_rate = 192000;
        av_channel_layout_default(&codec.ch_layout, sound.channels);
        av_opt_set(codec.priv_data, "aac_coder", "fast", 0);
      });
    }
    scaler_.reset(sws_getContext(options.width, options.height, AV_PIX_FMT_RGB32, options.width,
                                 options.height, AV_PIX_FMT_YUV420P, SWS_BILINEAR, nullptr, nullptr, nullptr),
                  sws_freeContext);
    av_opt_set(container->priv_data, "movflags", "+faststart", 0);
    ffmpeg::check(avformat_write_header(container, nullptr), kWriteFailure);
  }

  /// Adds the next picture, and the sound up to its end.
  void add(const Canvas& canvas) {
    const auto picture = pictures_->new_frame(frames_++);
    const auto* pixels = reinterpret_cast<const std::uint8_t*>(canvas.pixels());
    const std::array<const std::uint8_t*, 4> planes = {pixels};
    const std::array<int, 4> strides = {4 * canvas.width()};
    sws_scale(scaler_.get(), planes.data(), strides.data(), 0, canvas.height(), picture->data,
              picture->linesize);
    pictures_->encode(picture.get());
    const long total = std::ssize(sound_.samples) / sound_.channels;
    while (samples_ < std::min(total, std::lround(static_cast<double>(frames_) / fps_ * sound_.rate))) {
      const auto count = static_cast<int>(std::min<long>(audio_->frame_size(), total - samples_));
      const auto piece = audio_->new_frame(samples_, count);
      const auto interleaved =
          Matrix::Map(&sound_.samples[samples_ * sound_.channels], count, sound_.channels);
      for (int channel = 0; channel < sound_.channels; ++channel) {
        Curve::Map(reinterpret_cast<float*>(piece->data[channel]), count) =
            interleaved.col(channel).cwiseMax(-1).cwiseMin(1);
      }
      audio_->encode(piece.get());
      samples_ += count;
    }
  }

  void finish() {
    pictures_->encode(nullptr);
    if (audio_) audio_->encode(nullptr);
    ffmpeg::check(av_write_trailer(container_.get()), kWriteFailure);
  }

 private:
  double fps_;
  const Sound& sound_;
  ffmpeg::Stream bytes_;
  std::shared_ptr<AVFormatContext> container_;
  std::unique_ptr<Track> pictures_;
  std::unique_ptr<Track> audio_;
  std::shared_ptr<SwsContext> scaler_;
  long frames_ = 0;
  long samples_ = 0;
};

}  // namespace

void write_video(const Path& file, const Motion& motion, const Sound& sound, const VideoOptions& options,
                 const Reporter& report) {
  // The camera follows slowly, as a person filming would.
  const Matrix path = smooth(to_pose_rows(motion).leftCols(3), 1.5 * motion.fps);
  const auto draw = [&](long frame) {
    Canvas canvas(options.width, options.height);
    draw_stage(canvas, motion.poses[frame], {path(frame, 0), 0, path(frame, 2)});
    return canvas;
  };
  AtomicFile output(file);
  about_file(file, [&] {
    Mp4Writer writer(output.scratch_path(), motion.fps, options, sound);
    Progress progress(report, "video frame", motion.frames());
    auto next = std::async(std::launch::async, draw, 0);
    for (long frame = 1; frame <= motion.frames(); ++frame) {
      const Canvas canvas = next.get();
      if (frame < motion.frames()) next = std::async(std::launch::async, draw, frame);
      writer.add(canvas);
      progress.update(frame);
    }
    writer.finish();
  });
  output.commit();
}

}  // namespace terpsi

#include "encoding.hpp"

#include "terpsi/base/signal.hpp"

namespace terpsi::ffmpeg {
namespace {

constexpr std::string_view kWriteFailure = "cannot be written";

}  // namespace

Container::Container(const Path& file, const char* format) : bytes_(open_local(file, AVIO_FLAG_WRITE)) {
  AVFormatContext* context = nullptr;
  check(avformat_alloc_output_context2(&context, nullptr, format, ("file:" + file.string()).c_str()),
        kWriteFailure);
  context_.reset(context, avformat_free_context);
  context->pb = bytes_.get();
}

void Container::start() {
  check(avformat_write_header(context_.get(), nullptr), kWriteFailure);
}

void Container::finish() {
  check(av_write_trailer(context_.get()), kWriteFailure);
}

void set_sound(AVCodecContext& codec, AVSampleFormat format, int rate, int channels) {
  codec.sample_fmt = format;
  codec.sample_rate = rate;
  codec.time_base = {1, rate};
  av_channel_layout_default(&codec.ch_layout, channels);
}

Track::Track(const Container& container, AVCodecID codec,
             const std::function<void(AVCodecContext&)>& configure)
    : container_(container.get()) {
  const AVCodec* encoder = avcodec_find_encoder(codec);
  if (encoder == nullptr) throw Error("this FFmpeg has no {} encoder", avcodec_get_name(codec));
  codec_.reset(avcodec_alloc_context3(encoder));
  codec_->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  configure(*codec_);
  check(avcodec_open2(codec_.get(), encoder, nullptr), "the encoder refused its settings");
  stream_ = avformat_new_stream(container_, nullptr);
  stream_->time_base = codec_->time_base;
  check(avcodec_parameters_from_context(stream_->codecpar, codec_.get()), kWriteFailure);
}

Frame Track::new_frame(long time, int samples) const {
  Frame frame(av_frame_alloc());
  frame->format = samples > 0 ? static_cast<int>(codec_->sample_fmt) : static_cast<int>(codec_->pix_fmt);
  frame->width = codec_->width;
  frame->height = codec_->height;
  frame->nb_samples = samples;
  frame->ch_layout = codec_->ch_layout;
  frame->pts = time;
  check(av_frame_get_buffer(frame.get(), 0), kWriteFailure);
  return frame;
}

void Track::encode(const AVFrame* frame) {
  check(avcodec_send_frame(codec_.get(), frame), kWriteFailure);
  const Packet packet(av_packet_alloc());
  while (avcodec_receive_packet(codec_.get(), packet.get()) >= 0) {
    if (codec_->codec_type == AVMEDIA_TYPE_VIDEO) packet->duration = 1;
    av_packet_rescale_ts(packet.get(), codec_->time_base, stream_->time_base);
    packet->stream_index = stream_->index;
    check(av_interleaved_write_frame(container_, packet.get()), kWriteFailure);
  }
}

long Track::encode_sound(const Sound& sound, long first) {
  const long count = std::min<long>(codec_->frame_size, std::ssize(sound.samples) / sound.channels - first);
  const Frame frame = new_frame(first, static_cast<int>(count));
  const Matrix piece =
      Matrix::Map(&sound.samples[first * sound.channels], count, sound.channels).cwiseMax(-1).cwiseMin(1);
  // Only mono sound is written in the interleaved formats, which are then the same as the planar ones.
  for (int channel = 0; channel < sound.channels; ++channel) {
    if (codec_->sample_fmt == AV_SAMPLE_FMT_S16) {
      Eigen::VectorX<std::int16_t>::Map(reinterpret_cast<std::int16_t*>(frame->data[channel]), count) =
          (32767 * piece.col(channel)).cast<std::int16_t>();
    } else {
      Curve::Map(reinterpret_cast<float*>(frame->data[channel]), count) = piece.col(channel);
    }
  }
  encode(frame.get());
  return count;
}

}  // namespace terpsi::ffmpeg

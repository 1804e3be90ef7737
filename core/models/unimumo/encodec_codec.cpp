#include <cmath>

#include "core/audio/spectrum.hpp"
#include "core/models/unimumo/audio_codec.hpp"
#include "core/models/unimumo/coder.hpp"
#include "core/nn/encodec.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

namespace {

using nn::Tensor;

/// So many values of `samples` from `first` on, with silence where it has none.
Tensor stretch_of(const Tensor& samples, Index first, Index count) {
  const Index before = std::clamp(-first, Index{0}, count);
  const Tensor inside = samples.slice(0, std::max<Index>(0, first), std::max<Index>(0, first + count));
  return ops::constant_pad_nd(inside, {before, count - before - inside.size(0)});
}

class EncodecCodec : public AudioCodec {
 public:
  EncodecCodec(const Path& folder, const TokenConfig& tokens)
      : encodec_(folder, tokens.levels), rate_(tokens.rate) {
    const nn::EncodecShape& shape = encodec_.shape();
    if (shape.codes != tokens.codes || shape.code_width != tokens.width || shape.rate != shape.hop * rate_)
      throw FileError(folder, "its tokens are not the model's: {} codes of width {}, {} a second",
                      tokens.codes, tokens.width, rate_);
  }

  [[nodiscard]] const nn::ResidualQuantizer& quantizer() const override { return encodec_.quantizer(); }
  [[nodiscard]] int sample_rate() const override { return encodec_.shape().rate; }

  [[nodiscard]] Tensor material_of(const Recording& recording, Index tokens) const override {
    const Sound& sound = *recording.sound;
    if (sound.channels != 1) throw Error("the model hears mono sound");
    const Tensor samples = ops::tensor(
        sound.rate == sample_rate() ? sound.samples : at_rate(sound.samples, sound.rate, sample_rate()));
    const Tensor stretch = stretch_of(samples, first_sample(recording.beats), tokens * encodec_.shape().hop);
    return by_the_block(stretch.view({1, tokens, -1}),
                        [this](const Tensor& hops) { return encodec_.encode(hops.flatten(1)); })[0];
  }

  [[nodiscard]] Tensor encode(const Tensor& material) const override { return quantizer().encode(material); }

  [[nodiscard]] Sound decode(const Tensor& tokens, const BeatMap& beats, double seconds) const override {
    const Tensor hops = by_the_block(quantizer().decode(tokens.unsqueeze(0)), [this](const Tensor& vectors) {
      return encodec_.decode(vectors).reshape({1, vectors.size(1), -1});
    });
    const Tensor samples =
        stretch_of(hops.flatten(), -first_sample(beats), nearest_index(seconds * sample_rate()));
    return {sample_rate(), 1, nn::to_array(samples).values};
  }

 private:
  [[nodiscard]] Index first_sample(const BeatMap& beats) const {
    return nearest_index(beats.time_at(0) * sample_rate());
  }

  /// Half a minute at a time, with two seconds for the LSTM to settle.
  [[nodiscard]] Tensor by_the_block(const Tensor& input,
                                    const std::function<Tensor(const Tensor&)>& work) const {
    return in_blocks(input, Index{30} * rate_, Index{2} * rate_, work);
  }

  nn::Encodec encodec_;
  int rate_;
};

}  // namespace

std::shared_ptr<AudioCodec> encodec_codec(const Config& config, Clock clock) {
  if (clock.unit != Clock::Unit::kSeconds)
    throw Error("EnCodec counts in seconds; prepare the corpus with --clock seconds");
  return std::make_shared<EncodecCodec>(nn::kEncodec.folder_for(config.pretrained.encodec), config.tokens);
}

}  // namespace terpsi::unimumo

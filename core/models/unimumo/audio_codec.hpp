#pragma once

#include "core/base/random.hpp"
#include "core/models/unimumo/config.hpp"
#include "core/nn/quantizer.hpp"
#include "core/plan/conditions.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

/// Between sound and tokens, [batch, tokens, levels]. Half way lies a track's *material*, a row for each
/// token, which is slow to make and worth keeping.
class AudioCodec : public nn::Block {
 public:
  [[nodiscard]] virtual const nn::ResidualQuantizer& quantizer() const = 0;
  /// Of the sound that it reads best, and of the sound that it makes.
  [[nodiscard]] virtual int sample_rate() const = 0;

  /// [tokens, width], from the recording's beat 0 on.
  [[nodiscard]] virtual nn::Tensor material_of(const Recording& recording, Index tokens) const = 0;
  /// For each token of a track's material, how loud its bar is: 1 for the track's usual level, 0 for silence.
  [[nodiscard]] virtual Curve loudness_of(const nn::Tensor& material) const {
    return Curve::Ones(material.size(0));
  }
  /// An excerpt of material, perhaps changed a little for training.
  [[nodiscard]] virtual nn::Tensor varied(const nn::Tensor& material, Random& /*random*/) const {
    return material;
  }
  /// A batch of material to tokens.
  [[nodiscard]] virtual nn::Tensor encode(const nn::Tensor& material) const = 0;
  /// So many `seconds` of mono sound from time 0 of `beats`, where `tokens`, [tokens, levels], start at beat
  /// 0.
  [[nodiscard]] virtual Sound decode(const nn::Tensor& tokens, const BeatMap& beats,
                                     double seconds) const = 0;

  /// Whether it is trained here. If not, the two below do nothing.
  [[nodiscard]] virtual bool learns() const { return false; }
#if TERPSI_TRAINS
  virtual void fit_normalisation(const nn::Tensor& /*material*/) {}
  /// In training mode this also moves the codes.
  virtual nn::Losses losses(const nn::Tensor& material);
#endif
};

/// A mel spectrogram on `clock`, quantised. Its phase is rebuilt.
std::shared_ptr<AudioCodec> spectrogram_codec(const Config& config, Clock clock);

/// The EnCodec in the folder that `config` names. Throws if its tokens are not those of `config`.
std::shared_ptr<AudioCodec> encodec_codec(const Config& config, Clock clock);

}  // namespace terpsi::unimumo

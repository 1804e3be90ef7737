#pragma once

#include "core/audio/spectrogram.hpp"
#include "core/models/unimumo/audio_codec.hpp"
#include "core/models/unimumo/coder.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

class SpectrogramCodec : public AudioCodec {
 public:
  SpectrogramCodec(const Config& config, Clock clock);

  [[nodiscard]] const nn::ResidualQuantizer& quantizer() const override { return *quantizer_; }
  [[nodiscard]] int sample_rate() const override { return kSampleRate; }
  [[nodiscard]] bool learns() const override { return true; }

  [[nodiscard]] nn::Tensor material_of(const Recording& recording, Index tokens) const override;

  [[nodiscard]] Curve loudness_of(const nn::Tensor& material) const override;

  [[nodiscard]] nn::Tensor varied(const nn::Tensor& material, Random& random) const override;

  [[nodiscard]] nn::Tensor encode(const nn::Tensor& material) const override;

  [[nodiscard]] Sound decode(const nn::Tensor& tokens, const BeatMap& beats, double seconds) const override;

#if TERPSI_TRAINS
  void fit_normalisation(const nn::Tensor& material) override;

  nn::Losses losses(const nn::Tensor& material) override;
#endif

 private:
  [[nodiscard]] int columns() const {
    return config_.bands * config_.coder.fold;
  }
  /// [batch, frames, bands].
  [[nodiscard]] nn::Tensor normalised(const nn::Tensor& material) const;

  AudioConfig config_;
  SamplingConfig sampling_;
  Clock clock_;  // of the spectrogram's frames
  MelSpectrogram spectrogram_;
  std::shared_ptr<Coder> encoder_, decoder_;
  std::shared_ptr<nn::ResidualQuantizer> quantizer_;
  nn::Tensor mean_, scale_;
};

}  // namespace terpsi::unimumo

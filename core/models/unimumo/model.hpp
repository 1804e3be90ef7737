#pragma once

#include "core/models/trainable.hpp"
#include "core/models/unimumo/networks.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

class UniMuMo : public TrainableModel {
 public:
  UniMuMo(const ModelSpec& model_spec, const Config& config);

  [[nodiscard]] Abilities abilities() const override;

  [[nodiscard]] int format_version() const override { return 5; }

  [[nodiscard]] std::map<std::string, std::vector<std::string>> row_names() const override;

  /// With no sound, the music is made too, and dropped.
  [[nodiscard]] Motion dance(const Conditions& conditions, const Sampling& sampling,
                             Random& random) const override;

  [[nodiscard]] Composition compose(const MusicBrief& brief, const Conditions& conditions,
                                    const Sampling& sampling, Random& random) const override;

  [[nodiscard]] std::optional<double> choose_tempo(const std::string& text, Random& random) const override;

  [[nodiscard]] Sound through_codec(const Recording& recording, double seconds) const override;

  [[nodiscard]] std::string caption_music(const Recording& recording, double seconds) const override;

  [[nodiscard]] std::string caption_motion(const Motion& motion) const override;

#if TERPSI_TRAINS
  std::vector<nn::Stage> stages(const Corpus& corpus) override;
#endif

 private:
  [[nodiscard]] bool counts_beats() const {
    return spec().clock.unit == Clock::Unit::kBeats;
  }

  [[nodiscard]] nn::Tensor music_tokens(const Recording& recording, Index tokens) const;

  [[nodiscard]] nn::Tensor motion_tokens(const std::vector<Motion>& motions, Index tokens) const;

  nn::Tensor both_streams(const std::string& music_text, const Conditions& conditions,
                          const std::array<nn::Tensor, kStreams>& given, const Sampling& sampling,
                          Random& random) const;

  Networks networks_;
};

}  // namespace terpsi::unimumo

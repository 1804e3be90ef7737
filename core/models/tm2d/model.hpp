#pragma once

#include "core/models/tm2d/prior.hpp"
#include "core/models/trainable.hpp"

namespace terpsi::tm2d TERPSI_BACK_END {

class Tm2d : public TrainableModel {
 public:
  Tm2d(const ModelSpec& model_spec, const Config& config);

  [[nodiscard]] Abilities abilities() const override;

  [[nodiscard]] std::map<std::string, std::vector<std::string>> row_names() const override;

  [[nodiscard]] int format_version() const override;

  [[nodiscard]] Motion dance(const Conditions& conditions, const Sampling& sampling,
                             Random& random) const override;

#if TERPSI_TRAINS
  std::vector<nn::Stage> stages(const Corpus& corpus) override;
#endif

 private:
  /// Blocks overlap by the decoder's whole reach, so they join without a seam.
  [[nodiscard]] Matrix decode_in_blocks(const nn::Tensor& tokens) const;

  Config config_;
  std::shared_ptr<Tokenizer> tokenizer_;
  std::shared_ptr<Prior> prior_;
};

}  // namespace terpsi::tm2d

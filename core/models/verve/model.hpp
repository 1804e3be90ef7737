#pragma once

#include "core/models/trainable.hpp"
#include "core/models/verve/network.hpp"
#include "core/models/verve/text_branch.hpp"

namespace terpsi::verve TERPSI_BACK_END {

class Verve : public TrainableModel {
 public:
  Verve(const ModelSpec& model_spec, const Config& config);

  [[nodiscard]] Abilities abilities() const override;

  [[nodiscard]] const Actor* actor() const override { return text_branch_ ? &*text_branch_ : nullptr; }

  [[nodiscard]] std::map<std::string, std::vector<std::string>> row_names() const override;

  [[nodiscard]] int format_version() const override { return text_branch_ ? 7 : 6; }

  [[nodiscard]] Motion dance(const Conditions& conditions, const Sampling& sampling,
                             Random& random) const override;

#if TERPSI_TRAINS
  std::vector<nn::Stage> stages(const Corpus& corpus) override;
#endif

 private:
  Config config_;
  std::shared_ptr<StoredCodec> codec_;
  std::shared_ptr<Network> network_;
  std::optional<TextBranch> text_branch_;
};

}  // namespace terpsi::verve

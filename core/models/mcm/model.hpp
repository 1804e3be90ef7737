#pragma once

#include "core/models/mcm/networks.hpp"
#include "core/models/trainable.hpp"

namespace terpsi::mcm TERPSI_BACK_END {

class Mcm : public TrainableModel {
 public:
  Mcm(const ModelSpec& model_spec, const Config& config);

  [[nodiscard]] Abilities abilities() const override;

  [[nodiscard]] int format_version() const override { return std::max(3, TrainableModel::format_version()); }

  [[nodiscard]] std::map<std::string, std::vector<std::string>> row_names() const override;

  [[nodiscard]] Motion dance(const Conditions& conditions, const Sampling& sampling,
                             Random& random) const override;

#if TERPSI_TRAINS
  std::vector<nn::Stage> stages(const Corpus& corpus) override;
#endif

 private:
  Networks networks_;
};

}  // namespace terpsi::mcm

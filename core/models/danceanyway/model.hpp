#pragma once

#include "core/models/danceanyway/parts.hpp"
#include "core/models/seeded_model.hpp"

namespace terpsi::danceanyway TERPSI_BACK_END {

class DanceAnyWay : public SeededModel {
 public:
  DanceAnyWay(const ModelSpec& model_spec, const Config& config);

  [[nodiscard]] std::map<std::string, std::vector<std::string>> row_names() const override;

  [[nodiscard]] Motion dance(const Conditions& conditions, const Sampling& sampling,
                             Random& random) const override;

#if TERPSI_TRAINS
  std::vector<nn::Stage> stages(const Corpus& corpus) override;
#endif

 private:
  Parts parts_;
};

}  // namespace terpsi::danceanyway

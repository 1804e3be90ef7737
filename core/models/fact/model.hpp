#pragma once

#include "core/models/fact/network.hpp"
#include "core/models/seeded_model.hpp"

namespace terpsi::fact TERPSI_BACK_END {

class Fact : public SeededModel {
 public:
  Fact(const ModelSpec& model_spec, const Config& config);

  [[nodiscard]] std::map<std::string, std::vector<std::string>> row_names() const override;

  [[nodiscard]] Motion dance(const Conditions& conditions, const Sampling& sampling,
                             Random& random) const override;

#if TERPSI_TRAINS
  std::vector<nn::Stage> stages(const Corpus& corpus) override;
#endif

 private:
  Config config_;
  std::shared_ptr<Network> network_;
};

}  // namespace terpsi::fact

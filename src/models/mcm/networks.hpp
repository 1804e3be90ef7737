#pragma once

#include "terpsi/models/mcm/denoiser.hpp"
#include "terpsi/nn/diffusion.hpp"

namespace terpsi::mcm {

/// The parts of a model, which training and generation share.
struct Networks {
  Config config;
  Scriptwriter writer;
  nn::Diffusion diffusion;
  std::shared_ptr<Denoiser> main;
  std::shared_ptr<Control> control;

  /// [rows, columns]: the features of every `thinning`th frame.
  [[nodiscard]] nn::Tensor features_of(const Motion& motion) const {
    return nn::to_tensor(main->layout().features_of(motion)).slice(0, 0, {}, config.window.thinning);
  }
};

/// The main stage, then the control stage.
std::vector<nn::Stage> stages_of(const Networks& networks, const Corpus& corpus);

/// See Model::dance().
Motion generate(const Networks& networks, const Conditions& conditions, const SamplingConfig& sampling,
                double fps, Random& random);

}  // namespace terpsi::mcm

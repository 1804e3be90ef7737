#pragma once

#include "core/models/mcm/denoiser.hpp"
#include "core/nn/diffusion.hpp"

namespace terpsi::mcm TERPSI_BACK_END {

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

/// See Model::dance().
Motion generate(const Networks& networks, const Conditions& conditions, const SamplingConfig& sampling,
                double fps, Random& random);

}  // namespace terpsi::mcm

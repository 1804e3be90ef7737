#pragma once

#include <functional>
#include <vector>

#include "core/base/random.hpp"
#include "core/nn/tensor.hpp"

namespace terpsi::nn TERPSI_BACK_END {

/// DDPM (Ho et al., 2020) for a network that predicts the clean sample. Its steps count from 0, the least
/// noisy.
class Diffusion {
 public:
  struct Sampler {
    int steps = 0;          ///< Evenly spaced among the schedule's; at most all of them.
    double eta = 0;         ///< DDIM's: 0 adds no noise on the way, and 1 is DDPM's own sampling.
    double noise_gain = 1;  ///< Scales all the noise.
  };
  /// From a noisy sample and its step to the clean sample.
  using Predictor = std::function<Tensor(const Tensor& noisy, int step)>;

  /// The variances rise linearly from 0.0001 to 0.02 over 1,000 steps; fewer steps are larger.
  explicit Diffusion(int steps);

  /// The share of a noisy sample's variance that is signal.
  [[nodiscard]] double signal_share(int step) const { return signal_shares_[step]; }

  /// `clean` and `noise` are [batch, time, channels], and `steps` is [batch].
  [[nodiscard]] Tensor noised(const Tensor& clean, const Tensor& noise, const Tensor& steps) const;

  [[nodiscard]] Tensor sample(Sizes shape, const Predictor& predict, const Sampler& sampler,
                              Random& random) const;

 private:
  std::vector<double> signal_shares_;
};

/// Standard normal values from `random`. They are the same on both back ends.
Tensor normal_noise(Sizes shape, Random& random);

}  // namespace terpsi::nn

#pragma once

#include "core/models/danceanyway/networks.hpp"
#include "core/nn/windows.hpp"

namespace terpsi::danceanyway TERPSI_BACK_END {

/// The networks of a model, which training and generation share.
struct Parts {
  Config config;
  std::shared_ptr<BeatPoses> beats;  ///< Null without beat poses.
  std::shared_ptr<Repletion> repletion;
  std::shared_ptr<Trajectory> trajectory;
};

/// A window's poses, all from plain noise. `seed` holds the first.
nn::Tensor generate_poses(const Parts& parts, const nn::Tensor& seed, const nn::Accompaniment& accompaniment,
                          double temperature, Random& random);

}  // namespace terpsi::danceanyway

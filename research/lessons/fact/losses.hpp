#pragma once

#include "core/models/fact/network.hpp"
#include "research/lessons/window_sampler.hpp"

/// Motion is [batch, rows, matrix_layout::kColumns].
namespace terpsi::fact {

/// In metres from the root: [batch, rows, 24, 3]. Differentiable.
nn::Tensor joints_of(const nn::Tensor& motion);

/// The weighted squared errors of those joints, and of their steps from row to row.
nn::Tensor joint_loss(const nn::Tensor& made, const nn::Tensor& truth, const LossConfig& weights);

/// The first `rows` of `features`, with the faults that `noise` describes. Later rows are read where a window
/// is ahead of the music, and windows are mixed with others of the batch.
nn::Tensor disturbed(const nn::Tensor& features, Index rows, const NoiseConfig& noise);

/// Future-N supervision of the rows after the first `window.motion`, or shift-by-one for a causal network.
nn::Losses losses_of(const Network& network, const Config& config, const nn::Windows& windows,
                     bool with_noise);

/// The errors of `made`, which follows `past`, and of two guesses that need no model: "repeat" holds the last
/// pose, and "drift" keeps its velocity. Each has the plain features' mean squared error, as NAME_mse, and
/// the joints' mean distance in the world, as NAME_cm.
std::map<std::string, double> prediction_errors(const nn::Tensor& past, const nn::Tensor& made,
                                                const nn::Tensor& truth);

}  // namespace terpsi::fact

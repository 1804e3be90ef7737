#pragma once

#include "core/models/danceanyway/config.hpp"
#include "core/motion/skeleton/skeleton.hpp"
#include "core/nn/tensor.hpp"

/// Sequences are [batch, rows, columns]. Each loss is a mean over all of those. See encoders.hpp for "poses".
namespace terpsi::danceanyway {

/// The first stage's pose loss: the squared errors of the values and of their steps.
nn::Tensor squared_motion_loss(const nn::Tensor& made, const nn::Tensor& truth);

/// The second stage's: the same with smooth L1 losses that turn linear at `knee`.
nn::Tensor smooth_motion_loss(const nn::Tensor& made, const nn::Tensor& truth, double knee,
                              double velocity_weight);

/// The third stage's: the squared error of the root's places, and a smooth L1 loss of its steps.
nn::Tensor root_loss(const nn::Tensor& made, const nn::Tensor& truth, double knee, double velocity_weight);

/// Of poses: smooth L1 losses of the angles in radians between thigh and shin, 0.3, and of their steps, 0.7.
nn::Tensor leg_loss(const nn::Tensor& made, const nn::Tensor& truth);

/// Of the steps between poses: the squared difference in how far each bone moves, as a root mean square over
/// its sequence. It does not ask which way, so it is not lowered by moving less where the way is uncertain.
nn::Tensor liveliness_loss(const nn::Tensor& made_steps, const nn::Tensor& true_steps);

/// From the discriminator's log-odds that sequences are real.
nn::Tensor generator_loss(const nn::Tensor& of_made);
nn::Tensor discriminator_loss(const nn::Tensor& of_real, const nn::Tensor& of_made);

/// The randomized temporal contrastive loss. For a reference segment of each sequence, it finds the one that
/// does not overlap it and is least like it in `truth`, and gives the absolute cosine between the two in
/// `latents`.
nn::Tensor contrastive_loss(const nn::Tensor& latents, const nn::Tensor& truth, const ContrastConfig& config);

/// The Kullback-Leibler divergence in nats of each of these normal distributions from the standard one.
nn::Tensor divergence_from_normal(const nn::Tensor& mean, const nn::Tensor& log_variance);

}  // namespace terpsi::danceanyway

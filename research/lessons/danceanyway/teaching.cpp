// What the networks do only in training, where they see the answer.
#include "core/models/danceanyway/pose_steps.hpp"
#include "core/nn/windows.hpp"
#include "research/lessons/danceanyway/losses.hpp"

namespace terpsi::danceanyway {

using nn::Tensor;

BeatPoses::Result BeatPoses::reconstruct(const Tensor& context, const Tensor& poses,
                                         const BeatSlots& slots) const {
  if (!noise_input_) return {poses_from(context, poses, slots), torch::zeros({})};
  const Tensor told =
      posterior_head_->forward(transformed(*posterior_, context + posterior_input_->forward(centred(poses))));
  // The slots of a phrase pool what they tell, and count as one.
  const Tensor together = (slots.phrases.unsqueeze(1) == slots.phrases.unsqueeze(2)).to(torch::kFloat);
  const Tensor shares = together.sum(2, /*keepdim=*/true).reciprocal();
  const auto halves = (shares * together.bmm(told)).chunk(2, 2);
  const Tensor& mean = halves[0];
  const Tensor log_variance = halves[1].clamp(-12, 4);
  const Tensor noise = mean + (log_variance / 2).exp() * by_phrase(torch::randn_like(mean), slots);
  return {poses_from(context + noise_input_->forward(noise), poses, slots),
          (shares * divergence_from_normal(mean, log_variance)).sum() / poses.size(0)};
}

Tensor Discriminator::forward(const Tensor& poses) const {
  const Tensor start = torch::zeros({2, poses.size(0), gru_[1].size(1)});
  const Tensor outputs = std::get<0>(
      torch::gru(pose_->forward(centred(poses)), start, gru_, /*has_biases=*/true, /*num_layers=*/1,
                 /*dropout=*/0, /*train=*/true, /*bidirectional=*/true, /*batch_first=*/true));
  return head_->forward(outputs).mean({1, 2});
}

Tensor Trajectory::follow(const Tensor& poses, const Tensor& roots, double input_noise) const {
  nn::Transformer::State state;
  const Tensor encoded = begin(poses, state);
  const Tensor steps = nn::with_root_steps(roots).slice(1, 0, -1);
  const Tensor made = next_steps(steps + input_noise * spread_ * torch::randn_like(steps), encoded, state);
  return nn::with_root_places(made.slice(1, seed_rows_ - 1), roots.narrow(1, seed_rows_ - 1, 1));
}

}  // namespace terpsi::danceanyway

#include "terpsi/models/danceanyway/networks.hpp"

#include <cmath>

#include "terpsi/models/danceanyway/losses.hpp"
#include "terpsi/nn/windows.hpp"

namespace terpsi::danceanyway {

using nn::Tensor;

namespace {

constexpr nn::Linear::Options kQuietHead = {.gain = 0.1};

/// A stack that sees all of `length` steps, and with `has_source` as many of a second sequence.
template <typename Part>
nn::TransformerShape shape_of(const Part& part, Stack stack, int length, bool has_source) {
  const nn::Window all{length, length};
  return {part.width, stack.heads, part.hidden, stack.layers, all, has_source ? part.width : 0, all};
}

Tensor transformed(const nn::Transformer& transformer, const Tensor& input, const Tensor& source = {}) {
  nn::Transformer::State state;
  if (source.defined()) transformer.set_source(state, source, 0);
  return transformer.forward(input, state);
}

Tensor unit_bones(const Tensor& poses) {
  const Tensor bones = poses.unflatten(2, {-1, 3});
  return (bones * (bones.square().sum(3, /*keepdim=*/true) + 1e-6).rsqrt()).flatten(2);
}

const Tensor& standing_bones() {
  static const Tensor bones = nn::to_tensor(bone_layout::encode({1, {standing_pose()}}))[0].slice(0, 3);
  return bones;
}

/// About zero mean and unit size.
Tensor centred(const Tensor& poses) {
  return 3 * (poses - standing_bones());
}

/// Gives every slot the row of `noise` that its phrase numbers.
Tensor by_phrase(const Tensor& noise, const BeatSlots& slots) {
  return noise.gather(1, slots.phrases.unsqueeze(2).expand_as(noise));
}

}  // namespace

BeatPoses::BeatPoses(const Config& config, const ModelSpec& spec)
    : audio_(add<AudioEncoder>("audio", config, spec, config.beats.chroma)),
      pose_(add<PoseEncoder>("pose", config.encoders)) {
  const BeatsConfig& own = config.beats;
  input_ = add<nn::Linear>("input", audio_->columns() + config.encoders.pose + kPoseWidth + 1, own.width);
  encoder_ =
      add<nn::Transformer>("encoder", shape_of(own, own.encoder, config.window.beats, /*has_source=*/false));
  head_ = add<nn::Linear>("head", own.width, kPoseWidth, kQuietHead);
  if (own.noise == 0) return;
  noise_input_ = add<nn::Linear>("noise_input", own.noise, own.width, nn::Linear::Options{.gain = 0.5});
  posterior_input_ = add<nn::Linear>("posterior_input", kPoseWidth, own.width);
  posterior_ = add<nn::Transformer>("posterior",
                                    shape_of(own, own.posterior, config.window.beats, /*has_source=*/false));
  posterior_head_ = add<nn::Linear>("posterior_head", own.width, 2 * own.noise);
}

Tensor BeatPoses::context_of(const Tensor& poses, const BeatSlots& slots,
                             const nn::Accompaniment& accompaniment) const {
  const Tensor seed = centred(poses) * slots.is_seed;
  return input_->forward(torch::cat(
      {slots.pick(audio_->forward(accompaniment)), pose_->forward(seed), seed, 3.0 * slots.is_seed}, 2));
}

Tensor BeatPoses::poses_from(const Tensor& tokens, const Tensor& poses, const BeatSlots& slots) const {
  const Tensor made = unit_bones(standing_bones() + head_->forward(transformed(*encoder_, tokens)));
  return torch::where(slots.is_new, made, poses * slots.is_seed);
}

Tensor BeatPoses::imagine(const Tensor& context, const Tensor& poses, const BeatSlots& slots,
                          const Tensor& noise) const {
  return poses_from(noise_input_ ? context + noise_input_->forward(by_phrase(noise, slots)) : context, poses,
                    slots);
}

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

Discriminator::Discriminator(const Config& config) : pose_(add<PoseEncoder>("pose", config.encoders)) {
  const long width = config.repletion.discriminator_width;
  const auto keep = [&](const std::string& tensor_name, torch::IntArrayRef shape) {
    gru_.push_back(register_parameter(tensor_name, (2 * torch::rand(shape) - 1) / std::sqrt(width)));
  };
  for (const std::string direction : {"forward", "backward"}) {
    keep(direction + "_input", {3 * width, config.encoders.pose});
    keep(direction + "_state", {3 * width, width});
    keep(direction + "_input_bias", {3 * width});
    keep(direction + "_state_bias", {3 * width});
  }
  const int outputs = 2 * config.repletion.discriminator_width;
  head_ = add<Convolutions>("head", std::vector{outputs, outputs, 1}, std::vector{1, 1});
}

Tensor Discriminator::forward(const Tensor& poses) const {
  const Tensor start = torch::zeros({2, poses.size(0), gru_[1].size(1)});
  const Tensor outputs = std::get<0>(
      torch::gru(pose_->forward(centred(poses)), start, gru_, /*has_biases=*/true, /*num_layers=*/1,
                 /*dropout=*/0, /*train=*/true, /*bidirectional=*/true, /*batch_first=*/true));
  return head_->forward(outputs).mean({1, 2});
}

Repletion::Repletion(const Config& config, const ModelSpec& spec)
    : seed_rows_(config.window.seed),
      audio_(add<AudioEncoder>("audio", config, spec, config.repletion.chroma)),
      pose_(add<PoseEncoder>("pose", config.encoders)) {
  const RepletionConfig& own = config.repletion;
  const int rows = config.window.rows;
  input_ = add<nn::Linear>("input", audio_->columns() + config.encoders.pose + own.noise, own.width);
  outline_input_ = add<nn::Linear>("outline_input", kPoseWidth + 1, own.width);
  encoder_ = add<nn::Transformer>("encoder", shape_of(own, own.encoder, rows, /*has_source=*/false));
  latent_decoder_ =
      add<nn::Transformer>("latent_decoder", shape_of(own, own.latent_decoder, rows, /*has_source=*/true));
  motion_decoder_ =
      add<nn::Transformer>("motion_decoder", shape_of(own, own.motion_decoder, rows, /*has_source=*/true));
  head_ = add<nn::Linear>("head", own.width, kPoseWidth, kQuietHead);
  discriminator_ = add<Discriminator>("discriminator", config);
}

Repletion::Result Repletion::forward(const Outline& outline, const nn::Accompaniment& accompaniment,
                                     const Tensor& noise) const {
  const Tensor given = centred(outline.poses);
  const Tensor sketch = outline_input_->forward(torch::cat({given, 3.0 * outline.is_known}, 2));
  const Tensor features =
      input_->forward(torch::cat({audio_->forward(accompaniment), pose_->forward(given), noise}, 2));
  const Tensor encoded = transformed(*encoder_, features + sketch);
  const Tensor latents = transformed(*latent_decoder_, encoded, encoded);
  const Tensor made =
      unit_bones(outline.poses + head_->forward(transformed(*motion_decoder_, latents, sketch)));
  return {torch::cat({outline.poses.narrow(1, 0, seed_rows_), made.slice(1, seed_rows_)}, 1), latents};
}

Trajectory::Trajectory(const Config& config)
    : seed_rows_(config.window.seed), usual_step_(torch::tensor({0.0F, 0.9F, 0.0F})) {
  const TrajectoryConfig& own = config.trajectory;
  const auto stride = static_cast<float>(0.3 / config.window.fps);  // at a dancer's usual 0.3 m/s
  spread_ = torch::tensor({stride, 0.1F, stride});
  nn::TransformerShape causal = shape_of(own, own.decoder, config.window.rows, /*has_source=*/true);
  causal.self.after = 0;
  pose_input_ = add<nn::Linear>("pose_input", 3 * kPoseWidth, own.width);
  step_input_ = add<nn::Linear>("step_input", 3, own.width, nn::Linear::Options{.gain = 0.3});
  encoder_ =
      add<nn::Transformer>("encoder", shape_of(own, own.encoder, config.window.rows, /*has_source=*/false));
  decoder_ = add<nn::Transformer>("decoder", causal);
  head_ = add<nn::Linear>("head", own.width, 3, kQuietHead);
}

Tensor Trajectory::begin(const Tensor& poses, nn::Transformer::State& state) const {
  // The root moves against the planted foot, so what the bones do matters as much as where they are.
  const Tensor changes = 10 * torch::constant_pad_nd(poses.diff(1, 1), {0, 0, 1, 1});
  const Tensor rows = torch::cat({centred(poses), changes.slice(1, 0, -1), changes.slice(1, 1)}, 2);
  Tensor encoded = transformed(*encoder_, pose_input_->forward(rows)).slice(1, 1);
  decoder_->set_source(state, encoded, 0);
  return encoded;
}

Tensor Trajectory::next_steps(const Tensor& steps, const Tensor& encoded,
                              nn::Transformer::State& state) const {
  const Tensor tokens = step_input_->forward((steps - usual_step_) / spread_) +
                        encoded.narrow(1, state.position, steps.size(1));
  return usual_step_ + spread_ * head_->forward(decoder_->forward(tokens, state));
}

Tensor Trajectory::follow(const Tensor& poses, const Tensor& roots, double input_noise) const {
  nn::Transformer::State state;
  const Tensor encoded = begin(poses, state);
  const Tensor steps = nn::with_root_steps(roots).slice(1, 0, -1);
  const Tensor made = next_steps(steps + input_noise * spread_ * torch::randn_like(steps), encoded, state);
  return nn::with_root_places(made.slice(1, seed_rows_ - 1), roots.narrow(1, seed_rows_ - 1, 1));
}

Tensor Trajectory::generate(const Tensor& poses, const Tensor& seed, long count) const {
  nn::Transformer::State state;
  const Tensor encoded = begin(poses, state);
  std::vector<Tensor> steps = {next_steps(nn::with_root_steps(seed), encoded, state).slice(1, -1)};
  while (std::ssize(steps) < count) steps.push_back(next_steps(steps.back(), encoded, state));
  return nn::with_root_places(torch::cat(steps, 1), seed.slice(1, -1));
}

}  // namespace terpsi::danceanyway

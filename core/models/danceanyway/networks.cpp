#include "core/models/danceanyway/networks.hpp"

#include <cmath>

#include "core/models/danceanyway/pose_steps.hpp"
#include "core/nn/windows.hpp"

namespace terpsi::danceanyway TERPSI_BACK_END {

using nn::Tensor;

namespace {

constexpr nn::Linear::Options kQuietHead = {.gain = 0.1};

/// A stack that sees all of `length` steps, and with `has_source` as many of a second sequence.
template <typename Part>
nn::TransformerShape shape_of(const Part& part, Stack stack, int length, bool has_source) {
  const nn::Window all{length, length};
  return {part.width, stack.heads, part.hidden, stack.layers, all, has_source ? part.width : 0, all};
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
  return input_->forward(ops::cat(
      {slots.pick(audio_->forward(accompaniment)), pose_->forward(seed), seed, 3.0 * slots.is_seed}, 2));
}

Tensor BeatPoses::poses_from(const Tensor& tokens, const Tensor& poses, const BeatSlots& slots) const {
  const Tensor made = unit_bones(standing_bones() + head_->forward(transformed(*encoder_, tokens)));
  return ops::where(slots.is_new, made, poses * slots.is_seed);
}

Tensor BeatPoses::imagine(const Tensor& context, const Tensor& poses, const BeatSlots& slots,
                          const Tensor& noise) const {
  return poses_from(noise_input_ ? context + noise_input_->forward(by_phrase(noise, slots)) : context, poses,
                    slots);
}

Discriminator::Discriminator(const Config& config) : pose_(add<PoseEncoder>("pose", config.encoders)) {
  const Index width = config.repletion.discriminator_width;
  const auto keep = [&](const std::string& tensor_name, nn::Sizes shape) {
    gru_.push_back(register_parameter(tensor_name, (2 * nn::training_shares(shape) - 1) / std::sqrt(width)));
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
  const Tensor sketch = outline_input_->forward(ops::cat({given, 3.0 * outline.is_known}, 2));
  const Tensor features =
      input_->forward(ops::cat({audio_->forward(accompaniment), pose_->forward(given), noise}, 2));
  const Tensor encoded = transformed(*encoder_, features + sketch);
  const Tensor latents = transformed(*latent_decoder_, encoded, encoded);
  const Tensor made =
      unit_bones(outline.poses + head_->forward(transformed(*motion_decoder_, latents, sketch)));
  return {ops::cat({outline.poses.narrow(1, 0, seed_rows_), made.slice(1, seed_rows_)}, 1), latents};
}

Trajectory::Trajectory(const Config& config)
    : seed_rows_(config.window.seed), usual_step_(ops::tensor({0.0F, 0.9F, 0.0F})) {
  const TrajectoryConfig& own = config.trajectory;
  const auto stride = static_cast<float>(0.3 / config.window.fps);  // at a dancer's usual 0.3 m/s
  spread_ = ops::tensor({stride, 0.1F, stride});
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
  const Tensor changes = 10 * ops::constant_pad_nd(poses.diff(1, 1), {0, 0, 1, 1});
  const Tensor rows = ops::cat({centred(poses), changes.slice(1, 0, -1), changes.slice(1, 1)}, 2);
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

Tensor Trajectory::generate(const Tensor& poses, const Tensor& seed, Index count) const {
  nn::Transformer::State state;
  const Tensor encoded = begin(poses, state);
  std::vector<Tensor> steps = {next_steps(nn::with_root_steps(seed), encoded, state).slice(1, -1)};
  while (std::ssize(steps) < count) steps.push_back(next_steps(steps.back(), encoded, state));
  return nn::with_root_places(ops::cat(steps, 1), seed.slice(1, -1));
}

}  // namespace terpsi::danceanyway

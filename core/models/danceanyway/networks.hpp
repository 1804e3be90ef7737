#pragma once

#include "core/models/danceanyway/beat_slots.hpp"
#include "core/models/danceanyway/encoders.hpp"
#include "core/nn/attention.hpp"

/// See encoders.hpp for "poses".
namespace terpsi::danceanyway TERPSI_BACK_END {

/// The first stage: a pose for every beat, all at once.
class BeatPoses : public nn::Block {
 public:
  struct Result {
    nn::Tensor poses;       ///< [batch, slots, kPoseWidth]. Those of the seed are as given.
    nn::Tensor divergence;  ///< Nats a window, from the noise that was used to plain noise.
  };

  BeatPoses(const Config& config, const ModelSpec& spec);

  /// The music and the seed's slots of `poses`, encoded: [batch, slots, width].
  [[nodiscard]] nn::Tensor context_of(const nn::Tensor& poses, const BeatSlots& slots,
                                      const nn::Accompaniment& accompaniment) const;
  /// The seed's slots of `poses`, then new poses. `noise` is [batch, slots, config.beats.noise], a row for
  /// each phrase.
  [[nodiscard]] nn::Tensor imagine(const nn::Tensor& context, const nn::Tensor& poses, const BeatSlots& slots,
                                   const nn::Tensor& noise) const;
  /// The same, with noise that is drawn to suit all of `poses`.
  [[nodiscard]] Result reconstruct(const nn::Tensor& context, const nn::Tensor& poses,
                                   const BeatSlots& slots) const;

 private:
  [[nodiscard]] nn::Tensor poses_from(const nn::Tensor& tokens, const nn::Tensor& poses,
                                      const BeatSlots& slots) const;

  std::shared_ptr<AudioEncoder> audio_;
  std::shared_ptr<PoseEncoder> pose_;
  std::shared_ptr<nn::Linear> input_, head_, noise_input_, posterior_input_, posterior_head_;
  std::shared_ptr<nn::Transformer> encoder_, posterior_;
};

/// Tells real poses from generated ones.
class Discriminator : public nn::Block {
 public:
  explicit Discriminator(const Config& config);
  /// The log-odds that each sequence is real: [batch].
  [[nodiscard]] nn::Tensor forward(const nn::Tensor& poses) const;

 private:
  std::shared_ptr<PoseEncoder> pose_;
  std::vector<nn::Tensor> gru_;
  std::shared_ptr<Convolutions> head_;
};

/// The second stage: every pose of a window. The beat poses only guide it.
class Repletion : public nn::Block {
 public:
  struct Result {
    nn::Tensor poses;    ///< Those of the seed are as given.
    nn::Tensor latents;  ///< [batch, rows, width].
  };

  Repletion(const Config& config, const ModelSpec& spec);

  /// `noise` is [batch, rows, config.repletion.noise].
  [[nodiscard]] Result forward(const Outline& outline, const nn::Accompaniment& accompaniment,
                               const nn::Tensor& noise) const;
  [[nodiscard]] const Discriminator& discriminator() const { return *discriminator_; }

 private:
  int seed_rows_;
  std::shared_ptr<AudioEncoder> audio_;
  std::shared_ptr<PoseEncoder> pose_;
  std::shared_ptr<nn::Linear> input_, outline_input_, head_;
  std::shared_ptr<nn::Transformer> encoder_, latent_decoder_, motion_decoder_;
  std::shared_ptr<Discriminator> discriminator_;
};

/// The third stage: the root's place, [batch, rows, 3] in metres, for poses.
class Trajectory : public nn::Block {
 public:
  explicit Trajectory(const Config& config);

  /// The rows after the seed, each from the true ones before it with `input_noise`.
  [[nodiscard]] nn::Tensor follow(const nn::Tensor& poses, const nn::Tensor& roots, double input_noise) const;
  /// The `count` rows after `seed`, one at a time.
  [[nodiscard]] nn::Tensor generate(const nn::Tensor& poses, const nn::Tensor& seed, Index count) const;

 private:
  /// Starts the decoder's `state`, and returns the encoded poses.
  nn::Tensor begin(const nn::Tensor& poses, nn::Transformer::State& state) const;
  /// The steps after `steps`, which continue `state`.
  nn::Tensor next_steps(const nn::Tensor& steps, const nn::Tensor& encoded,
                        nn::Transformer::State& state) const;

  int seed_rows_;
  nn::Tensor usual_step_, spread_;
  std::shared_ptr<nn::Linear> pose_input_, step_input_, head_;
  std::shared_ptr<nn::Transformer> encoder_, decoder_;
};

}  // namespace terpsi::danceanyway

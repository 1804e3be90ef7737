#include "core/models/fact/network.hpp"

#include "core/motion/layouts/matrix_layout.hpp"
#include "core/nn/windows.hpp"

namespace terpsi::fact TERPSI_BACK_END {

using nn::Tensor;

namespace {

/// Hides from each token those whose time is later.
Tensor causal_mask(const Tensor& times) {
  return (times.unsqueeze(0) > times.unsqueeze(1)).to(ops::kFloat) * -1e9;
}

Tensor in_patches(const Tensor& rows, int patch) {
  return rows.reshape({rows.size(0), rows.size(1) / patch, -1});
}

}  // namespace

Network::Network(const Config& config, Index music_columns, Index styles)
    : window_(config.window), shape_(config.network) {
  constexpr int kColumns = matrix_layout::kColumns;
  const auto stack = [&](const std::string& stack_name, int layers) {
    return add<nn::FullTransformer>(stack_name, shape_.width, shape_.heads, shape_.hidden, layers,
                                    shape_.gelu ? nn::Activation::kTanhGelu : nn::Activation::kRelu);
  };
  // As large as the embedded rows from the start, since all that tells one output from the next is its
  // position.
  const auto positions = [&](const std::string& table_name, int tokens) {
    return register_parameter(table_name, 0.5 * nn::training_noise({tokens, shape_.width}));
  };
  mean_ = register_buffer("mean", ops::zeros({kColumns}));
  scale_ = register_buffer("scale", ops::ones({kColumns}));
  motion_input_ = add<nn::Linear>("motion_input", kColumns * window_.motion_patch, shape_.width);
  motion_positions_ = positions("motion_positions", window_.motion_tokens());
  motion_ = stack("motion", shape_.motion_layers);
  head_ = add<nn::Linear>("head", shape_.width, kColumns, nn::Linear::Options{.gain = 0.1});
  if (shape_.cross_layers > 0) {
    if (shape_.cues) cues_ = add<nn::CueReader>("cues", styles);
    const int columns = static_cast<int>(music_columns) + (shape_.cues ? nn::CueReader::kColumns : 0);
    music_input_ = add<nn::Linear>("music_input", columns * window_.music_patch, shape_.width);
    music_positions_ = positions("music_positions", window_.music_tokens());
    music_ = stack("music", shape_.music_layers);
    cross_ = stack("cross", shape_.cross_layers);
  }
  if (!shape_.causal) return;
  // Music is dated earlier by its lead over the motion, so every motion token hears as far ahead as the last.
  const Tensor motion_times = ops::arange(1, window_.motion_tokens() + 1) * window_.motion_patch;
  const Tensor music_times =
      ops::arange(1, window_.music_tokens() + 1) * window_.music_patch - (window_.music - window_.motion);
  motion_mask_ = causal_mask(motion_times);
  music_mask_ = causal_mask(music_times);
  cross_mask_ = causal_mask(ops::cat({motion_times, music_times}));
}

Tensor Network::encoded(const Tensor& motion) const {
  return shape_.normalised ? (nn::with_root_steps(motion) - mean_) / scale_ : motion;
}

Tensor Network::decoded(const Tensor& features, const Tensor& before) const {
  return shape_.normalised ? nn::with_root_places(features * scale_ + mean_, before) : features;
}

Tensor Network::heard(const nn::Accompaniment& accompaniment) const {
  const Tensor rows =
      cues_ ? ops::cat({accompaniment.music, cues_->forward(accompaniment)}, 2) : accompaniment.music;
  const Tensor tokens =
      music_input_->forward(in_patches(rows.narrow(1, 0, window_.music), window_.music_patch));
  return music_->forward(tokens + music_positions_, window_.music_tokens(), music_mask_);
}

Tensor Network::forward(const Tensor& features, const nn::Accompaniment& accompaniment) const {
  const Index outputs = shape_.causal ? window_.motion_tokens() : window_.future;
  const Tensor tokens =
      motion_input_->forward(in_patches(features, window_.motion_patch)) + motion_positions_;
  if (!cross_) return head_->forward(motion_->forward(tokens, outputs, motion_mask_));
  const Tensor seen = motion_->forward(tokens, window_.motion_tokens(), motion_mask_);
  return head_->forward(cross_->forward(ops::cat({seen, heard(accompaniment)}, 1), outputs, cross_mask_));
}

Tensor Network::predict(const Tensor& motion, const nn::Accompaniment& accompaniment) const {
  return decoded(forward(encoded(motion), accompaniment).slice(1, -window_.future), motion.slice(1, -1));
}

}  // namespace terpsi::fact

#include "core/models/mcm/denoiser.hpp"

#include <cmath>

#include "core/models/mcm/clip_reader.hpp"

namespace terpsi::mcm TERPSI_BACK_END {

using nn::Tensor;

namespace {

/// [count] to [count, width], cosines first.
Tensor sinusoids(const Tensor& values, Index width) {
  const Index half = width / 2;
  const Tensor angles =
      values.unsqueeze(1) * (ops::arange(half) * (-std::log(1e4) / static_cast<double>(half))).exp();
  return ops::cat({angles.cos(), angles.sin()}, 1);
}

/// [2, columns]: those of the lower body and of the upper.
Tensor part_columns_of(const nn::MotionLayout& layout) {
  std::vector<float> parts;
  for (const Joint joint : layout.column_joints())
    parts.insert(parts.end(), {keeps(Kept::kLowerBody, joint) ? 1.0F : 0.0F,
                               keeps(Kept::kUpperBody, joint) ? 1.0F : 0.0F});
  return ops::tensor(parts).view({-1, 2}).t();
}

}  // namespace

Denoiser::Denoiser(const Config& config, const TextSource& source)
    : window_(config.window), layout_(config.window.layout), part_columns_(part_columns_of(layout_)) {
  const NetworkConfig& network = config.network;
  const TextConfig& text = config.text;
  const auto columns = static_cast<int>(layout_.columns());
  const int width = network.width;
  const int patch = window_.patch;
  mean_ = register_buffer("mean", ops::zeros({columns}));
  scale_ = register_buffer("scale", ops::ones({columns}));
  positions_ = register_parameter("positions", 0.5 * sinusoids(ops::arange(window_.tokens()), width));
  const nn::TransformerShape text_shape{text.width, text.heads, text.hidden, text.layers};
  if (source.clip) {
    clip_reader_ = add<ClipReader>("clip_reader", source.clip, text_shape);
  } else {
    text_ = add<nn::TextEncoder>("text", source.vocabulary, text.words, text_shape);
  }
  backbone_ = add<Backbone>("backbone", network, text.width);
  // Patches overlap on the way in and out, or their edges would show as a tremor.
  const bool is_patched = patch > 1;
  input_ = add<nn::Linear>("input", columns, width,
                           nn::Linear::Options{.kernel = is_patched ? patch + 2 : 1, .stride = patch});
  output_ = add<nn::Linear>("output", width, patch * columns,
                            nn::Linear::Options{.kernel = is_patched ? 3 : 1, .gain = 0});
  given_input_ = add<nn::Linear>("given_input", 2 * patch, width);
  range_input_ =
      add<nn::Linear>("range_input", Direction::kCueColumns, width, nn::Linear::Options{.gain = 0.3});
  step_input_ = add<nn::Linear>("step_input", width, network.condition_width);
  step_output_ = add<nn::Linear>("step_output", network.condition_width, network.condition_width,
                                 nn::Linear::Options{.gain = 2});
  summary_input_ = add<nn::Linear>("summary_input", text.width, network.condition_width);
  if (backbone_->takes_slot_tokens())
    slot_input_ = add<nn::Linear>("slot_input", network.condition_width, width);
}

nn::TextEncoder::Encoded Denoiser::read(const std::vector<Text>& texts) const {
  std::vector<std::vector<int>> words;
  std::vector<std::string> typed;
  for (const Text& text : texts) {
    words.push_back(text.words);
    typed.push_back(text.typed);
  }
  return clip_reader_ ? clip_reader_->forward(typed) : text_->forward(words);
}

Denoiser::Entry Denoiser::enter(const Query& query) const {
  const Script& script = *query.script;
  const auto [words, summary] = read(script.texts);
  const auto by_slot = [&](const Tensor& by_text) {
    return by_text.index_select(0, script.slots.flatten()).unflatten(0, script.slots.sizes());
  };
  const Tensor step =
      step_output_->forward(ops::silu(step_input_->forward(sinusoids(query.steps, positions_.size(1)))));
  const Context context{ops::silu(step.unsqueeze(1) + by_slot(summary_input_->forward(summary))),
                        script.membership, by_slot(words)};
  const Tensor tokens =
      input_->forward(query.rows) + positions_ + range_input_->forward(script.ranges) +
      given_input_->forward(query.given.reshape({query.rows.size(0), window_.tokens(), -1}));
  return {slot_input_ ? ops::cat({slot_input_->forward(context.vectors), tokens}, 1) : tokens, context};
}

Tensor Denoiser::finish(const Entry& entry, const std::vector<Tensor>& nudges) const {
  Tensor hidden = entry.hidden;
  for (std::size_t layer = 0; layer < backbone_->layers().size(); ++layer)
    hidden =
        backbone_->layers()[layer]->forward(nudges.empty() ? hidden : hidden + nudges[layer], entry.context);
  return output_->forward(hidden.slice(1, -window_.tokens())).view({hidden.size(0), window_.rows(), -1});
}

Control::Control(const Config& config, const TextSource& source, Index sound_columns)
    : has_begun_(register_buffer("has_begun", ops::zeros({1}))) {
  const int width = config.network.width;
  const nn::Linear::Options from_zero{.gain = 0};
  sound_input_ = add<nn::Linear>("sound_input", sound_columns, width);
  sound_output_ = add<nn::Linear>("sound_output", width, width, from_zero);
  if (config.branches == 1) {
    tuned_ = add<Denoiser>("tuned", config, source);
    return;
  }
  backbone_ = add<Backbone>("backbone", config.network, config.text.width);
  for (int layer = 0; layer < config.network.layers; ++layer)
    bridges_.push_back(add<nn::Linear>(fmt::format("bridge{}", layer), width, width, from_zero));
}

Tensor Control::predict(const Denoiser& main, const Query& query) const {
  const Denoiser::Entry entry = (tuned_ ? *tuned_ : main).enter(query);
  const Tensor sound = sound_output_->forward(ops::silu(sound_input_->forward(query.script->sound)));
  Tensor hidden = entry.hidden + ops::constant_pad_nd(sound, {0, 0, entry.hidden.size(1) - sound.size(1), 0});
  if (tuned_) return tuned_->finish({hidden, entry.context});
  std::vector<Tensor> nudges;
  for (std::size_t layer = 0; layer < bridges_.size(); ++layer) {
    hidden = backbone_->layers()[layer]->forward(hidden, entry.context);
    nudges.push_back(bridges_[layer]->forward(hidden));
  }
  return main.finish(entry, nudges);
}

}  // namespace terpsi::mcm

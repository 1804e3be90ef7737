#include "core/models/verve/network.hpp"

#include <cmath>

namespace terpsi::verve TERPSI_BACK_END {

using nn::Tensor;

namespace {

// Rows that are seen seldom have to learn faster than the layers do.
constexpr double kStyleScale = 3;

}  // namespace

Tensor code_sizes(const StepCodec& codec) {
  // The finest curves also make up for the coarser ones' errors, so in use none is as small as the fit finds
  // it.
  constexpr double kLeastSize = 0.27;
  return nn::to_tensor(codec.slots).select(1, 1).clamp_min(kLeastSize).contiguous();
}

Network::Network(const Config& config, int styles, int words) : config_(config.network) {
  const StepCodec shape =
      StepCodec::blank(config.codec.frames, config.codec.pose_components, config.codec.code_width);
  const int width = config_.width;
  const int code_width = config.codec.code_width;
  const auto past_columns = static_cast<int>(StepTrail::history_columns(shape) + kStepTimeColumns + 1);
  history_input_ = add<nn::Linear>("history_input", past_columns, config_.memory_width);
  memory_ = add<nn::Transformer>(
      "memory", nn::TransformerShape{config_.memory_width, config_.heads, 2 * config_.memory_width,
                                     config_.memory_layers, nn::Window{config_.memory_window, 0}});
  recall_input_ = add<nn::Linear>("recall_input", past_columns + config_.memory_width, width);
  cue_input_ = add<nn::Linear>("cue_input", kStepCueColumns, width, nn::Linear::Options{.gain = 0.8});
  style_embedding_ =
      register_parameter("style_embedding", 0.3 / kStyleScale * nn::training_noise({styles + 1, width}));
  trunk_ = add<LayerStack>("trunk", width, config_.hidden, config_.trunk_layers);
  norm_ = add<nn::LayerNorm>("norm", width);
  output_ = add<nn::Linear>("output", width, code_width + StepTrail::kEchoes + 1,
                            nn::Linear::Options{.gain = 0.05});
  mean_input_ = add<nn::Linear>("mean_input", code_width, width, nn::Linear::Options{.gain = 0.5});
  flow_ = add<Flow>("flow", config_, code_width);
  if (words == 0) return;
  text_encoder_ = add<nn::TextEncoder>(
      "text_encoder", words, config_.text_words,
      nn::TransformerShape{config_.text_width, config_.heads, 2 * config_.text_width, 1});
  text_input_ = add<nn::Linear>("text_input", config_.text_width, width);
  direction_input_ =
      add<nn::Linear>("direction_input", Direction::kCueColumns, width, nn::Linear::Options{.gain = 0.6});
  sketch_ = add<LayerStack>("sketch", width, width, 1);
  sketch_output_ = add<nn::Linear>("sketch_output", width, shape.tracks() - kHeightTrack,
                                   nn::Linear::Options{.gain = 0.05});
}

Tensor Network::recall(const Tensor& history, const Tensor& cues, const Tensor& slips,
                       nn::Transformer::State& state) const {
  const Tensor past = ops::cat({history, cues.narrow(2, 0, kStepTimeColumns), 8 * slips}, 2);
  return recall_input_->forward(ops::cat({past, memory_->forward(history_input_->forward(past), state)}, 2));
}

Tensor Network::embed_cues(const Tensor& cues, const Tensor& styles) const {
  return cue_input_->forward(cues).add(ops::embedding(style_embedding_, styles + 1), kStyleScale);
}

Tensor Network::read(const std::vector<std::vector<int>>& texts) const {
  if (!text_encoder_) throw Error("the model takes no text");
  return text_input_->forward(text_encoder_->forward(texts).summary);
}

Tensor Network::sketch(const Tensor& texts, const Tensor& direction_cues) const {
  return sketch_->forward(texts + direction_input_->forward(direction_cues));
}

Network::Forecast Network::forecast(const Tensor& input, const Tensor& echoes) const {
  constexpr double kEchoScale = 0.2;
  constexpr double kLeastScale = 0.03;
  const Index code_width = echoes.size(-1);
  const Tensor hidden = norm_->forward(trunk_->forward(input));
  const auto parts = output_->forward(hidden).split_with_sizes({code_width, StepTrail::kEchoes, 1}, -1);
  const Tensor repeated = ops::matmul(parts[1].unsqueeze(-2), echoes).squeeze(-2);
  return {parts[0].add(repeated, kEchoScale), ((0.5 * parts[2]).clamp_max(3).exp() + kLeastScale).log(),
          hidden};
}

Tensor Network::context_of(const Tensor& hidden, const Tensor& mean) const {
  return hidden + mean_input_->forward(mean);
}

}  // namespace terpsi::verve

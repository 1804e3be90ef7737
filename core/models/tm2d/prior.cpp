#include "core/models/tm2d/prior.hpp"

#include <cmath>

#include "core/models/tm2d/token_times.hpp"

namespace terpsi::tm2d TERPSI_BACK_END {

using nn::Tensor;

Guide Guide::from(const std::vector<const Conditions*>& batch, int stride) {
  const Index frames = batch.front()->frames();
  const Index tokens = (frames + stride - 1) / stride;
  const Tensor rows = ops::arange(tokens * stride).clamp_max(frames - 1);
  const auto pooled = [&](const Matrix& values) {
    return nn::to_tensor(values).index_select(0, rows).view({tokens, stride, -1}).mean(1);
  };
  std::vector<Tensor> music;
  std::vector<Tensor> cues;
  std::vector<Tensor> styles;
  std::vector<std::vector<Direction>> directions;
  for (const Conditions* conditions : batch) {
    music.push_back(pooled(conditions->music).clamp(-4, 4));
    cues.push_back(pooled(conditions->cues));
    styles.push_back(ops::tensor(conditions->styles, ops::kLong).slice(0, 0, frames, stride));
    directions.push_back(conditions->directions);
  }
  return {ops::stack(music), ops::stack(cues), ops::stack(styles), directions};
}

Guide Guide::slice(Index first, Index end) const {
  return {music.slice(1, first, end), cues.slice(1, first, end), styles.slice(1, first, end)};
}

Prior::Prior(const PriorConfig& config, const Tokenizer& tokenizer, int styles)
    : Prior(config, tokenizer, styles, 0, FeatureSet::kFact35) {}

Prior::Prior(const PriorConfig& config, const Tokenizer& tokenizer, int styles, int words, FeatureSet music)
    : config_(config), tokenizer_(&tokenizer) {
  const int width = config.width;
  const nn::Window music_window{config.music_window, config.music_window};
  music_input_ = add<nn::Linear>("music_input", columns_of(music) + kCueColumns, config.music_width,
                                 nn::Linear::Options{.gain = 0.5});
  cue_input_ = add<nn::Linear>("cue_input", kCueColumns, width, nn::Linear::Options{.gain = 0.7});
  nn::TransformerShape encoder{config.music_width, config.heads, 2 * config.music_width, config.music_layers,
                               music_window};
  encoder.dropout = config.dropout;
  const nn::TransformerShape decoder{.width = width,
                                     .heads = config.heads,
                                     .hidden = config.hidden,
                                     .layers = config.motion_layers,
                                     .self = {config.motion_window, 0},
                                     .source_width = config.music_width,
                                     .cross = music_window,
                                     .dropout = config.dropout};
  music_encoder_ = add<nn::Transformer>("music_encoder", encoder);
  motion_decoder_ = add<nn::Transformer>("motion_decoder", decoder);
  style_embedding_ = register_parameter("style_embedding", 0.4 * nn::training_noise({styles, width}));
  start_ = register_parameter("start", 0.5 * nn::training_noise({width}));
  for (int stream = 0; stream < tokenizer.streams(); ++stream) {
    const auto sizes = tokenizer.codebook(stream).codes().sizes();
    const auto named = [&](std::string_view what) { return fmt::format("{}{}", what, stream); };
    streams_.push_back(
        {add<nn::Linear>(named("from_code"), sizes[1], width, nn::Linear::Options{.gain = 0.7}),
         register_parameter(named("embedding"), ops::zeros({sizes[0], width})),
         register_parameter(named("bias"), ops::zeros({sizes[0]})),
         add<nn::FeedForward>(named("head"), width, config.hidden / 2 + 1),
         add<nn::LayerNorm>(named("norm"), width)});
  }
  if (words == 0) return;
  encoder.layers = config.text_layers;
  text_encoder_ = add<nn::TextEncoder>("text_encoder", words, config.text_words, encoder);
  text_input_ = add<nn::Linear>("text_input", config.music_width, width);
  direction_input_ =
      add<nn::Linear>("direction_input", Direction::kCueColumns, width, nn::Linear::Options{.gain = 0.5});
}

std::vector<Tensor> Prior::token_tables() const {
  // A token is seen rarely, so its own embedding has to learn faster than the layers do.
  constexpr double kEmbeddingScale = 4;
  std::vector<Tensor> tables;
  for (int stream = 0; stream < std::ssize(streams_); ++stream) {
    // Built on the codes, so that tokens for like movements start out alike.
    const Tensor& codes = tokenizer_->codebook(stream).codes();
    const Tensor centred = codes - codes.mean(0);
    tables.push_back(streams_[stream].from_code->forward(centred / (centred.square().mean().sqrt() + 1e-6)) +
                     kEmbeddingScale * streams_[stream].embedding);
  }
  return tables;
}

Tensor Prior::embed_cues(const Guide& guide) const {
  return cue_input_->forward(guide.cues) + ops::embedding(style_embedding_, guide.styles);
}

Tensor Prior::encode_music(const Guide& guide) const {
  nn::Transformer::State state;
  return music_encoder_->forward(music_input_->forward(ops::cat({guide.music, guide.cues}, 2)), state);
}

Tensor Prior::logits(int stream, const Tensor& hidden, const Tensor& table) const {
  const Stream& own = streams_[stream];
  return nn::linear((own.norm->forward(own.head->forward(hidden)) * (2 / std::sqrt(config_.width))), table,
                    own.bias);
}

Prior::Script Prior::script_for(const std::vector<std::vector<Direction>>& directions, Index first,
                                Index end) const {
  const Index batch = std::ssize(directions);
  const Index stride = tokenizer_->stride();
  Index slots = 0;
  for (const auto& own : directions) slots = std::max(slots, std::ssize(own));
  if (slots == 0) return {};
  if (!text_encoder_) throw Error("the model takes no text");

  // Each example has `slots` texts, some of them blank, and each token belongs to one slot or to none.
  std::vector<std::vector<int>> texts(batch * slots);
  Matrix membership = Matrix::Zero(batch * (end - first), slots);
  Matrix cues = Matrix::Zero(membership.rows(), Direction::kCueColumns);
  for (Index example = 0; example < batch; ++example) {
    for (Index slot = 0; slot < std::ssize(directions[example]); ++slot) {
      const Direction& direction = directions[example][slot];
      texts[example * slots + slot] = direction.words;
      for (Index token = std::max(first, token_from(direction.first, stride));
           token < std::min(end, token_from(direction.end, stride)); ++token) {
        const Index row = example * (end - first) + token - first;
        membership(row, slot) = 1;
        cues.row(row) = direction.cues_at(middle_frame(token, stride));
      }
    }
  }
  const auto [words, summary] = text_encoder_->forward(texts);
  const Tensor belongs = nn::to_tensor(membership).view({batch, -1, slots});
  const Tensor is_directed = belongs.sum(2, /*keepdim=*/true);
  const Tensor summaries = text_input_->forward(summary.view({batch, slots, -1}));
  const Tensor input = ops::matmul(belongs, summaries) +
                       direction_input_->forward(nn::to_tensor(cues).view({batch, end - first, -1}));
  return {is_directed * input,
          {motion_decoder_->remember(words.view({batch, -1, words.size(2)})),
           1e4 * (belongs.repeat_interleave(words.size(1), 2).unsqueeze(1) - is_directed.unsqueeze(1)),
           is_directed > 0},
          summaries,
          belongs};
}

}  // namespace terpsi::tm2d

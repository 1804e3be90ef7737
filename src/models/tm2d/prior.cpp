#include "terpsi/models/tm2d/prior.hpp"

#include <cmath>

#include "terpsi/nn/step_ops.hpp"
#include "terpsi/nn/tuned.hpp"
#include "token_times.hpp"

namespace terpsi::tm2d {

using nn::Tensor;

Guide Guide::from(const std::vector<const Conditions*>& batch, int stride) {
  const long frames = batch.front()->frames();
  const long tokens = (frames + stride - 1) / stride;
  const Tensor rows = torch::arange(tokens * stride).clamp_max(frames - 1);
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
    styles.push_back(torch::tensor(conditions->styles, torch::kLong).slice(0, 0, frames, stride));
    directions.push_back(conditions->directions);
  }
  return {torch::stack(music), torch::stack(cues), torch::stack(styles), directions};
}

Guide Guide::slice(long first, long end) const {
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
  style_embedding_ = register_parameter("style_embedding", 0.4 * torch::randn({styles, width}));
  start_ = register_parameter("start", 0.5 * torch::randn({width}));
  for (int stream = 0; stream < tokenizer.streams(); ++stream) {
    const auto sizes = tokenizer.codebook(stream).codes().sizes();
    const auto named = [&](std::string_view what) { return fmt::format("{}{}", what, stream); };
    streams_.push_back(
        {add<nn::Linear>(named("from_code"), sizes[1], width, nn::Linear::Options{.gain = 0.7}),
         register_parameter(named("embedding"), torch::zeros({sizes[0], width})),
         register_parameter(named("bias"), torch::zeros({sizes[0]})),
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
  return cue_input_->forward(guide.cues) + torch::embedding(style_embedding_, guide.styles);
}

Tensor Prior::encode_music(const Guide& guide) const {
  nn::Transformer::State state;
  return music_encoder_->forward(music_input_->forward(torch::cat({guide.music, guide.cues}, 2)), state);
}

Tensor Prior::logits(int stream, const Tensor& hidden, const Tensor& table) const {
  const Stream& own = streams_[stream];
  return nn::linear(nn::scaled(own.norm->forward(own.head->forward(hidden)), 2 / std::sqrt(config_.width)),
                    table, own.bias);
}

Tensor Prior::corrupted(const Tensor& tokens, int stream) const {
  return is_training() ? tokenizer_->codebook(stream).corrupted(tokens, config_.corruption) : tokens;
}

Prior::Script Prior::script_for(const std::vector<std::vector<Direction>>& directions, long first,
                                long end) const {
  const long batch = std::ssize(directions);
  const long stride = tokenizer_->stride();
  long slots = 0;
  for (const auto& own : directions) slots = std::max(slots, std::ssize(own));
  if (slots == 0) return {};
  if (!text_encoder_) throw Error("the model takes no text");

  // Each example has `slots` texts, some of them blank, and each token belongs to one slot or to none.
  std::vector<std::vector<int>> texts(batch * slots);
  Matrix membership = Matrix::Zero(batch * (end - first), slots);
  Matrix cues = Matrix::Zero(membership.rows(), Direction::kCueColumns);
  for (long example = 0; example < batch; ++example) {
    for (long slot = 0; slot < std::ssize(directions[example]); ++slot) {
      const Direction& direction = directions[example][slot];
      texts[example * slots + slot] = direction.words;
      for (long token = std::max(first, token_from(direction.first, stride));
           token < std::min(end, token_from(direction.end, stride)); ++token) {
        const long row = example * (end - first) + token - first;
        membership(row, slot) = 1;
        cues.row(row) = direction.cues_at(middle_frame(token, stride));
      }
    }
  }
  const auto [words, summary] = text_encoder_->forward(texts);
  const Tensor belongs = nn::to_tensor(membership).view({batch, -1, slots});
  const Tensor is_directed = belongs.sum(2, /*keepdim=*/true);
  const Tensor summaries = text_input_->forward(summary.view({batch, slots, -1}));
  const Tensor input = torch::matmul(belongs, summaries) +
                       direction_input_->forward(nn::to_tensor(cues).view({batch, end - first, -1}));
  return {is_directed * input,
          {motion_decoder_->remember(words.view({batch, -1, words.size(2)})),
           1e4 * (belongs.repeat_interleave(words.size(1), 2).unsqueeze(1) - is_directed.unsqueeze(1)),
           is_directed > 0},
          summaries,
          belongs};
}

std::vector<std::vector<Direction>> Prior::with_blanks(std::vector<std::vector<Direction>> directions) const {
  for (auto& own : directions) {
    for (Direction& direction : own) {
      if (is_training() && torch::rand({}).item<double>() < config_.blank_text) direction.words.clear();
    }
  }
  return directions;
}

Tensor Prior::summary_loss(const Script& script, const Tensor& tokens,
                           const std::vector<Tensor>& tables) const {
  Tensor loss = torch::zeros({});
  for (int stream = 0; stream < tokenizer_->parts(); ++stream) {
    const Tensor by_text = torch::log_softmax(logits(stream, script.summaries, tables[stream]), 2);
    loss = loss - torch::matmul(script.membership, by_text).gather(2, tokens.narrow(2, stream, 1)).mean();
  }
  return loss / tokenizer_->parts();
}

nn::Losses Prior::losses(const Tensor& tokens, const Guide& guide) const {
  const auto tables = token_tables();
  const auto targets = tokens.unbind(2);
  Tensor history = torch::zeros({});
  for (int stream = 0; stream < std::ssize(tables); ++stream) {
    history = history + input_weight(stream) *
                            torch::embedding(tables[stream], corrupted(targets[stream].contiguous(), stream));
  }
  history = torch::cat({start_.expand({tokens.size(0), 1, -1}), history.slice(1, 0, -1)}, 1);
  Tensor input = embed_cues(guide);
  const Script script = script_for(with_blanks(guide.directions), 0, tokens.size(1));
  Tensor by_text = torch::zeros({targets[0].numel()});
  nn::Losses result{torch::zeros({}), {}};
  if (script.input.defined()) {
    const Tensor& is_directed = script.aside.is_chosen;
    input = input + script.input;
    by_text = is_directed.flatten().to(torch::kFloat);
    if (is_training()) {
      const Tensor shares = 2 * config_.text_masking * torch::rand({tokens.size(0), 1, 1});
      history = history.masked_fill(is_directed & (torch::rand(is_directed.sizes()) < shares), 0);
      result.total = config_.summary_weight * summary_loss(script, tokens, tables);
    }
  }
  nn::Transformer::State state;
  motion_decoder_->set_source(state, encode_music(guide), 0);
  Tensor hidden = motion_decoder_->forward(history + input, state, script.aside);

  const Tensor by_music = 1 - by_text;
  const double parts = tokenizer_->parts();
  for (int stream = 0; stream < std::ssize(tables); ++stream) {
    const Tensor entropy = torch::cross_entropy_loss(logits(stream, hidden, tables[stream]).flatten(0, 1),
                                                     targets[stream].flatten(), {}, at::Reduction::None);
    const auto mean_over = [&](const Tensor& chosen) {
      return (entropy.detach().dot(chosen) / chosen.sum().clamp_min(1)).item<double>() / parts;
    };
    result.total = result.total + (is_coarse(stream) ? 1 : config_.fine_weight) / parts *
                                      (entropy * (by_text + config_.music_weight * by_music)).mean();
    result.figures[is_coarse(stream) ? "coarse_nats" : "fine_nats"] += mean_over(by_music);
    if (text_encoder_ && is_coarse(stream)) result.figures["text_nats"] += mean_over(by_text);
    hidden = hidden + torch::embedding(tables[stream], targets[stream]);
  }
  return result;
}

}  // namespace terpsi::tm2d

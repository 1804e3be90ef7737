#include "terpsi/models/tm2d/prior.hpp"

#include <cmath>

#include "terpsi/audio/features.hpp"
#include "terpsi/nn/sampling.hpp"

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
  for (const Conditions* conditions : batch) {
    music.push_back(pooled(conditions->music).clamp(-4, 4));
    cues.push_back(pooled(conditions->cues));
    styles.push_back(torch::tensor(conditions->styles, torch::kLong).slice(0, 0, frames, stride));
  }
  return {torch::stack(music), torch::stack(cues), torch::stack(styles)};
}

Guide Guide::slice(long first, long end) const {
  return {music.slice(1, first, end), cues.slice(1, first, end), styles.slice(1, first, end)};
}

Prior::Prior(const PriorConfig& config, const Tokenizer& tokenizer, int styles)
    : config_(config), tokenizer_(&tokenizer) {
  const int width = config.width;
  const nn::Window music_window{config.music_window, config.music_window};
  music_input_ = add<nn::Linear>("music_input", kFactColumns + kCueColumns, config.music_width,
                                 nn::Linear::Options{.gain = 0.5});
  cue_input_ = add<nn::Linear>("cue_input", kCueColumns, width, nn::Linear::Options{.gain = 0.7});
  music_encoder_ = add<nn::Transformer>(
      "music_encoder", nn::TransformerShape{config.music_width, config.heads, 2 * config.music_width,
                                            config.music_layers, music_window});
  motion_decoder_ = add<nn::Transformer>("motion_decoder", nn::TransformerShape{width,
                                                                                config.heads,
                                                                                config.hidden,
                                                                                config.motion_layers,
                                                                                {config.motion_window, 0},
                                                                                config.music_width,
                                                                                music_window});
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
  return torch::linear(own.norm->forward(own.head->forward(hidden)) * (2 / std::sqrt(config_.width)), table,
                       own.bias);
}

Tensor Prior::corrupted(const Tensor& tokens, int stream) const {
  if (!is_training()) return tokens;
  const nn::Codebook& book = tokenizer_->codebook(stream);
  const Tensor swapped = torch::rand(tokens.sizes()) < config_.corruption;
  const Tensor codes = book.lookup(tokens.masked_select(swapped));
  return tokens.masked_scatter(
      swapped, book.nearest(codes + 1.5 * book.codes().std(at::IntArrayRef{0}) * torch::randn_like(codes)));
}

namespace {

/// As input, the levels after the first are corrections, and are kept quieter.
double input_weight(int stream) {
  return stream < Tokenizer::kParts ? 1 : 0.4;
}

std::span<float> values_of(const Tensor& contiguous) {
  return {contiguous.data_ptr<float>(), static_cast<std::size_t>(contiguous.numel())};
}

}  // namespace

nn::Losses Prior::losses(const Tensor& tokens, const Guide& guide) const {
  const auto tables = token_tables();
  const auto targets = tokens.unbind(2);
  Tensor history = torch::zeros({});
  for (int stream = 0; stream < std::ssize(tables); ++stream) {
    history = history + input_weight(stream) *
                            torch::embedding(tables[stream], corrupted(targets[stream].contiguous(), stream));
  }
  history = torch::cat({start_.expand({tokens.size(0), 1, -1}), history.slice(1, 0, -1)}, 1);
  nn::Transformer::State state;
  motion_decoder_->set_source(state, encode_music(guide), 0);
  Tensor hidden = motion_decoder_->forward(history + embed_cues(guide), state);

  nn::Losses result{torch::zeros({}), {}};
  for (int stream = 0; stream < std::ssize(tables); ++stream) {
    const Tensor entropy = torch::cross_entropy_loss(logits(stream, hidden, tables[stream]).flatten(0, 1),
                                                     targets[stream].flatten());
    const bool is_coarse = stream < Tokenizer::kParts;
    result.total = result.total + (is_coarse ? 1 : config_.fine_weight) * entropy / Tokenizer::kParts;
    result.figures[is_coarse ? "coarse_nats" : "fine_nats"] += entropy.item<double>() / Tokenizer::kParts;
    hidden = hidden + torch::embedding(tables[stream], targets[stream]);
  }
  return result;
}

Tensor Prior::generate(const Guide& guide, const SamplingConfig& sampling, Random& random) const {
  constexpr long kBlock = 128;
  // With this much music on either side, a block is encoded exactly as the whole song would be.
  const long margin = static_cast<long>(config_.music_layers + 1) * config_.music_window;
  const long count = guide.cues.size(1);
  const auto tables = token_tables();
  Tensor tokens = torch::empty({1, count, std::ssize(tables)}, torch::kLong);
  auto* next_token = tokens.data_ptr<std::int64_t>();
  nn::Transformer::State state;
  std::vector<nn::RecentTokens> recent(Tokenizer::kParts, nn::RecentTokens(tables[0].size(0)));
  Tensor history = start_;
  for (long step = 0; step < count; ++step) {
    if (step % kBlock == 0) {
      const long first = std::max(0L, step - margin);
      motion_decoder_->set_source(state, encode_music(guide.slice(first, step + kBlock + margin)), first);
    }
    const Guide now = guide.slice(step, step + 1);
    const double penalty = sampling.repetition_penalty * nearness_of_change(values_of(now.cues));
    Tensor hidden = motion_decoder_->forward(history + embed_cues(now), state);
    history = torch::zeros_like(start_);
    for (int stream = 0; stream < std::ssize(tables); ++stream) {
      const Tensor scores = logits(stream, hidden, tables[stream]);
      const bool is_coarse = stream < Tokenizer::kParts;
      if (is_coarse) recent[stream].discourage(values_of(scores), penalty);
      const int token =
          nn::sample_top_k(values_of(scores), sampling.top_k,
                           is_coarse ? sampling.temperature : sampling.fine_temperature, random);
      if (is_coarse) recent[stream].add(token);
      *next_token++ = token;
      const Tensor meaning = tables[stream][token];
      hidden = hidden + meaning;
      history.add_(meaning, input_weight(stream));
    }
  }
  return tokens;
}

}  // namespace terpsi::tm2d

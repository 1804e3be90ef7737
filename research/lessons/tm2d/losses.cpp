#include "core/models/tm2d/part_coder.hpp"
#include "core/models/tm2d/prior.hpp"
#include "research/lessons/stage.hpp"

namespace terpsi::tm2d {

using nn::Tensor;

void Tokenizer::fit_normalisation(const Tensor& features) {
  const auto [mean, scale] = layout_.normalisation_of(features);
  mean_.copy_(mean);
  scale_.copy_(scale);
}

nn::Losses Tokenizer::losses(const Tensor& features) {
  const auto inputs = normalised_parts(features);
  std::vector<Tensor> outputs;
  Tensor commitment = torch::zeros({});
  for (int part = 0; part < parts(); ++part) {
    const Tensor latent = parts_[part]->encode(inputs[part]);
    Tensor residual = latent.detach();
    for (const auto& book : parts_[part]->codebooks()) {
      const Tensor indices = book->nearest(residual);
      const Tensor rest = residual - book->lookup(indices);
      if (is_training()) book->learn(residual, indices);
      residual = rest;
      commitment = commitment + torch::mse_loss(latent, latent.detach() - residual);
    }
    outputs.push_back(parts_[part]->decode(latent - residual));  // the straight-through estimator
  }
  const Tensor output = torch::cat(outputs, 2);
  const Tensor misses = (output - torch::cat(inputs, 2)).abs();
  if (!is_staged()) {
    return {misses.mean() + config_.commitment * commitment,
            {{"feature_error", misses.mean().item<double>()}, {"codes_in_use", codebook(0).perplexity()}}};
  }
  nn::Losses result = layout_.staged_losses(misses, output * scale_ + mean_, features,
                                            config_.position_weight, config_.velocity_weight);
  result.total = result.total + config_.commitment * commitment;
  result.figures["codes_in_use"] = (codebook(0).perplexity() + codebook(1).perplexity()) / 2;
  return result;
}

Tensor Prior::corrupted(const Tensor& tokens, int stream) const {
  return is_training() ? tokenizer_->codebook(stream).corrupted(tokens, config_.corruption) : tokens;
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

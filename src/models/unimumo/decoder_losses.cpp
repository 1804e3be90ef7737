#include "terpsi/models/unimumo/decoder.hpp"

#include <cmath>

#include "reader.hpp"
#include "terpsi/models/unimumo/delay.hpp"
#include "terpsi/nn/sampling.hpp"

namespace terpsi::unimumo {

using nn::Tensor;

namespace {

constexpr double kLowestBpm = 70;

/// [batch, streams, steps, 1]: 1 within an action.
Tensor action_steps(const std::vector<Parts>& batch, long steps) {
  std::vector<float> flags;
  for (const Parts& parts : batch) {
    for (const Part& part : parts) {
      for (long step = 0; step < steps; ++step)
        flags.push_back(part.actions[std::min(step, part.actions.size() - 1)] >= 0 ? 1 : 0);
    }
  }
  return torch::tensor(flags).view({std::ssize(batch), -1, steps, 1});
}

}  // namespace

nn::Losses Decoder::losses(const Tensor& tokens, const std::vector<Parts>& batch,
                           const std::vector<double>& tempos) const {
  const long streams = tokens.size(1);
  const Tensor targets = delayed(tokens, filler());
  const long steps = targets.size(2);
  const Script script = read(batch, 0, steps);
  const Tables own_tables = tables();
  Tensor input = tokens;
  Tensor is_seen;
  if (is_training()) {
    if (config_.corruption > 0) input = quantizer_->corrupted(tokens, config_.corruption);
    const Tensor shares =
        2 * config_.text_masking * torch::rand({tokens.size(0), 1, 1, 1}) * action_steps(batch, steps);
    is_seen = (torch::rand(shares.sizes()) >= shares).to(torch::kFloat);
  }
  State state;
  const Tensor logits = forward(delayed_input(input, filler()), script, own_tables, state, is_seen);
  // [streams, levels]
  const Tensor nats =
      torch::cross_entropy_loss(logits.flatten(0, 3), targets.flatten(), {}, at::Reduction::None, filler())
          .view_as(targets)
          .sum(at::IntArrayRef{0, 2}) /
      (tokens.size(0) * tokens.size(2));
  const Tensor level_weights = torch::full({levels()}, config_.fine_weight);
  level_weights[0] = 1;
  const Tensor stream_weights =
      streams == 1 ? torch::ones({1}) : torch::tensor({config_.music_weight, 1 - config_.music_weight});
  Tensor by_stream = nats.mv(level_weights / level_weights.sum());
  if (summary_output_)
    by_stream = by_stream + config_.summary_weight * summary_loss(script, own_tables, tokens);
  nn::Losses result{by_stream.dot(stream_weights), {}};
  for (long stream = 0; stream < streams; ++stream) {
    const std::string own = stream == kMusic ? "music" : "motion";
    result.figures[own + "_nats"] = nats[stream].mean().item<double>();
    result.figures[own + "_first_nats"] = nats[stream][0].item<double>();
  }
  if (tempo_output_) {
    constexpr double kTempoWeight = 0.1;
    const Tensor classes = ((torch::tensor(tempos) / kLowestBpm).log2() * kTempoClasses)
                               .clamp(0, kTempoClasses - 1)
                               .to(torch::kLong);
    const Tensor summaries =
        script.summaries.index_select(0, script.text_numbers.select(1, kMusic).select(1, 0));
    const Tensor tempo_nats = torch::cross_entropy_loss(tempo_output_->forward(summaries), classes);
    result.total = result.total + kTempoWeight * tempo_nats;
    result.figures["tempo_nats"] = tempo_nats.item<double>();
  }
  return result;
}

/// For each stream, the nats of its first level given its text alone.
Tensor Decoder::summary_loss(const Script& script, const Tables& tables, const Tensor& tokens) const {
  const Tensor hidden = summary_output_->forward(script.summaries);
  std::vector<Tensor> nats;
  for (long stream = 0; stream < tokens.size(1); ++stream) {
    const Tensor by_text =
        torch::log_softmax(torch::linear(hidden, tables.heads[stream].narrow(0, 0, tokens_.codes)), 1);
    const Tensor texts = script.text_numbers.select(1, stream).narrow(1, 0, tokens.size(2));
    nats.push_back(
        -by_text.flatten()
             .index_select(0, (texts * tokens_.codes + tokens.select(1, stream).select(2, 0)).flatten())
             .mean());
  }
  return torch::stack(nats);
}

std::optional<double> Decoder::choose_tempo(const Text& text, Random& random) const {
  // Only the likelier tempos, since a single draw sets the whole piece.
  constexpr int kLikeliest = kTempoClasses / 4;
  if (!tempo_output_) return std::nullopt;
  const Array logits = nn::to_array(tempo_output_->forward(reader_->read({text}).summary));
  const int tempo_class = nn::sample_top_k(logits.values, kLikeliest, 1, random);
  return std::round(kLowestBpm * std::exp2((tempo_class + random.uniform()) / kTempoClasses));
}

}  // namespace terpsi::unimumo

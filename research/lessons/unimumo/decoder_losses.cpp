#include <cmath>

#include "core/models/unimumo/caption_writer.hpp"
#include "core/models/unimumo/captioner.hpp"
#include "core/models/unimumo/decoder.hpp"
#include "core/models/unimumo/delay.hpp"
#include "core/models/unimumo/reader.hpp"
#include "core/models/unimumo/token_tables.hpp"
#include "research/lessons/stage.hpp"
#include "research/libtorch/state.hpp"

namespace terpsi::unimumo {

using nn::Tensor;

namespace {

/// [batch, streams, steps, 1]: 1 within an action.
Tensor action_steps(const std::vector<Parts>& batch, Index steps) {
  std::vector<float> flags;
  for (const Parts& parts : batch) {
    for (const Part& part : parts) {
      for (Index step = 0; step < steps; ++step)
        flags.push_back(part.actions[std::min(step, part.actions.size() - 1)] >= 0 ? 1 : 0);
    }
  }
  return torch::tensor(flags).view({std::ssize(batch), -1, steps, 1});
}

}  // namespace

nn::Losses Decoder::losses(const Tensor& tokens, const std::vector<Parts>& batch,
                           const std::vector<double>& tempos) const {
  const Index streams = tokens.size(1);
  const Tensor targets = delayed(tokens, filler());
  const Index steps = targets.size(2);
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
  for (Index stream = 0; stream < streams; ++stream) {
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
  for (Index stream = 0; stream < tokens.size(1); ++stream) {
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

void Decoder::start_motion_from_music() {
  nn::copy_state(*tables_[kMusic], *tables_[kMotion]);
  for (int layer = 0; layer < config_.layers; ++layer)
    nn::copy_state(*feed_forward_[kMusic][layer], *feed_forward_[kMotion][layer]);
}

void Captioner::start_from_decoder() {
  for (std::size_t layer = 0; layer < attentions_.size(); ++layer)
    nn::copy_state(*decoder_->attentions()[layer], *attentions_[layer]);
}

nn::Losses Captioner::losses(const Excerpts& excerpts, const std::vector<std::string>& captions) const {
  std::vector<std::vector<std::int64_t>> rows;
  rows.reserve(captions.size());
  for (const std::string& text : captions) rows.push_back(writer_->numbers_of(text));
  const Tensor targets = padded_numbers(rows);
  const auto [source, bias] = source_of(excerpts);
  const Tensor logits =
      writer_->forward(torch::constant_pad_nd(targets.slice(1, 0, -1), {1, 0}), source, bias);
  // For a whole caption, so that a short one counts as much as a long one.
  const Tensor nats =
      torch::cross_entropy_loss(logits.flatten(0, 1), targets.flatten(), {}, at::Reduction::Sum, 0) /
      targets.size(0);
  return {nats, {{excerpts.stream == kMusic ? "music_nats" : "motion_nats", nats.item<double>()}}};
}

}  // namespace terpsi::unimumo

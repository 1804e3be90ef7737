#include "terpsi/models/unimumo/decoder.hpp"

#include <cmath>

#include "../place_in.hpp"
#include "reader.hpp"
#include "terpsi/nn/step_ops.hpp"
#include "terpsi/nn/tuned.hpp"
#include "token_tables.hpp"

namespace terpsi::unimumo {

using nn::Tensor;

namespace {

constexpr long kQuadrants = static_cast<long>(kStreams) * kStreams;
// Adam moves every parameter at about the same pace, and the bias by distance has far to go.
constexpr double kStreamBiasScale = 10;
constexpr std::array<std::string_view, kStreams> kStreamNames = {"music", "motion"};

using PerStream = c10::SmallVector<Tensor, kStreams>;

/// MusicGen's: [steps, width], the cosines first.
Tensor sinusoids(long steps, long width) {
  const long half = width / 2;
  const Tensor angles = torch::arange(steps).unsqueeze(1) *
                        (torch::arange(half) * (-std::log(1e4) / static_cast<double>(half - 1))).exp();
  return torch::cat({angles.cos(), angles.sin()}, 1);
}

/// While it lasts, a module's parameters take no part in gradients.
class Frozen {
 public:
  explicit Frozen(const nn::Module& module)
      : parameters_(torch::GradMode::is_enabled() ? module.parameters() : std::vector<Tensor>()) {
    for (const Tensor& parameter : parameters_) parameter.set_requires_grad(false);
  }
  ~Frozen() {
    for (const Tensor& parameter : parameters_) parameter.set_requires_grad(true);
  }
  Frozen(const Frozen&) = delete;
  Frozen& operator=(const Frozen&) = delete;

 private:
  std::vector<Tensor> parameters_;
};

}  // namespace

StreamAttention::StreamAttention(const Config& config)
    : attention_(
          add<nn::Attention>("attention", config.decoder.width, config.decoder.width, config.decoder.heads)) {
  if (!config.decoder.has_aids) return;
  const int reach = static_cast<int>(span_of(config)) - 1;
  distance_bias_ = register_parameter(
      "distance_bias", nn::distance_table(config.decoder.heads, {reach, reach}).repeat({1, kQuadrants}));
}

Tensor StreamAttention::bias_places(const Tensor& queries, const Tensor& keys, long span) {
  const Tensor column = queries.unsqueeze(1);
  const Tensor quadrant = kStreams * column.div(span, "floor") + keys.div(span, "floor");
  return quadrant * (2 * span - 1) + keys % span - column % span + (span - 1);
}

Tensor StreamAttention::forward(const Tensor& input, nn::Memory& cache, const Tensor& places,
                                const Tensor& mask) const {
  if (!distance_bias_.defined()) return attention_->attend_to_all(input, cache, mask);
  return attention_->attend_to_all(
      input, cache, nn::summed(nn::scaled(nn::looked_up(distance_bias_, places), kStreamBiasScale), mask));
}

Decoder::Decoder(const Config& config, const nn::ResidualQuantizer& quantizer, int words, bool chooses_tempo)
    : config_(config.decoder),
      tokens_(config.tokens),
      span_(StreamAttention::span_of(config)),
      quantizer_(&quantizer),
      reader_(add<Reader>("reader", config, words)),
      norm_(add<nn::LayerNorm>("norm", config_.width)) {
  const int width = config_.width;
  for (int layer = 0; layer < config_.layers; ++layer) {
    self_.push_back(add<StreamAttention>(fmt::format("self{}", layer), config));
    cross_.push_back(
        add<nn::Attention>(fmt::format("cross{}", layer), width, reader_->width(), config_.heads));
  }
  for (const Stream stream : {kMusic, kMotion}) {
    const std::string own(kStreamNames[stream]);
    tables_[stream] = add<TokenTables>(own + "_tables", config);
    for (int layer = 0; layer < config_.layers; ++layer)
      feed_forward_[stream].push_back(add<nn::FeedForward>(fmt::format("{}{}", own, layer), width,
                                                           config_.hidden, nn::Activation::kGelu));
    if (config_.has_aids)
      cue_input_[stream] =
          add<nn::Linear>(own + "_cues", Part::kColumns, width, nn::Linear::Options{.gain = 0.7});
  }
  if (config_.has_aids) {
    summary_input_ =
        add<nn::Linear>("summary_input", reader_->width(), width, nn::Linear::Options{.gain = 0.5});
    summary_output_ =
        add<nn::Linear>("summary_output", reader_->width(), width, nn::Linear::Options{.gain = 0.5});
  }
  if (chooses_tempo)
    tempo_output_ =
        add<nn::Linear>("tempo_output", reader_->width(), kTempoClasses, nn::Linear::Options{.gain = 0.3});
}

void Decoder::start_motion_from_music() {
  nn::copy_state(*tables_[kMusic], *tables_[kMotion]);
  for (int layer = 0; layer < config_.layers; ++layer)
    nn::copy_state(*feed_forward_[kMusic][layer], *feed_forward_[kMotion][layer]);
}

Decoder::Script Decoder::read(const std::vector<Parts>& batch, long first, long steps, Stream lowest) const {
  // Each text is read once, and each example attends over its own texts only.
  std::vector<Text> texts;
  std::vector<std::vector<std::int64_t>> own_texts;
  std::vector<std::int64_t> slots;
  std::vector<Tensor> cues;
  for (const Parts& parts : batch) {
    auto& own = own_texts.emplace_back();
    for (const Part& part : parts) {
      Matrix own_cues(steps, Part::kColumns);
      for (long step = 0; step < steps; ++step) {
        const long token = std::min(first + step, part.cues.rows() - 1);
        const bool goes_on = step > 0 && part.slots[token] == part.slots[std::min(first + step - 1, token)];
        slots.push_back(goes_on
                            ? slots.back()
                            : place_in<std::int64_t>(own, place_in(texts, part.texts[part.slots[token]])));
        own_cues.row(step) = part.cues.row(token);
      }
      cues.push_back(nn::to_tensor(own_cues));
    }
  }
  const long size = std::ssize(batch);
  const long streams = std::ssize(batch.front());
  const Reader::Reading reading = reader_->read(texts);
  const Tensor chosen = padded_numbers(own_texts);
  const Tensor own_slots = torch::tensor(slots).view({size, streams, steps});
  const Tensor is_other =
      (own_slots.unsqueeze(3) != torch::arange(chosen.size(1))).repeat_interleave(reading.bias.size(1), 3);
  Script script{sinusoids(steps, config_.width).expand({size, streams, -1, -1}),
                reading.bias.index_select(0, chosen.flatten()).view({size, 1, 1, -1}) - 1e9 * is_other,
                {},
                reading.summary,
                chosen.gather(1, own_slots.flatten(1)).view_as(own_slots)};
  const Tensor states = reading.states.index_select(0, chosen.flatten()).view({size, -1, reader_->width()});
  for (const auto& attention : cross_) script.memory.push_back(attention->remember(states, 0));
  if (!config_.has_aids) return script;
  auto told = torch::stack(cues).view({size, streams, steps, -1}).unbind(1);
  for (long stream = 0; stream < streams; ++stream)
    told[stream] = cue_input_[lowest + stream]->forward(told[stream].contiguous());
  script.input = script.input + torch::stack(told, 1) +
                 torch::embedding(summary_input_->forward(reading.summary), script.text_numbers);
  return script;
}

Decoder::Tables Decoder::tables() const {
  Tables result;
  const Tensor codes = quantizer_->codes();
  for (const auto& own : tables_) own->append_to(result, codes);
  return result;
}

Tensor Decoder::embed(const Tensor& input, const Tables& tables, Stream lowest) {
  PerStream streams;
  for (long stream = 0; stream < input.size(1); ++stream)
    streams.push_back(
        nn::embedding_sum(tables.embeddings[lowest + stream], nn::narrowed(input, 1, stream, 1)));
  return nn::joined(streams, 1);
}

Tensor Decoder::run_layers(const Tensor& input, const Script& script, const Pass& pass, State& state) const {
  const long batch = input.size(0);
  const long count = input.size(2);
  const long rows = input.size(1) * count;
  const Tensor text_bias =
      nn::reshaped(nn::narrowed(script.bias, 2, state.step, count), {batch, 1, rows, script.bias.size(3)});
  Tensor hidden = nn::reshaped(nn::summed(input, nn::narrowed(script.input, 2, state.step, count)),
                               {batch, rows, config_.width});
  state.cache.resize(self_.size());
  state.step += count;
  for (std::size_t layer = 0; layer < self_.size(); ++layer) {
    hidden = pass.attentions[layer]->forward(hidden, state.cache[layer], pass.places, pass.mask);
    hidden = cross_[layer]->attend_freely(hidden, script.memory[layer], text_bias);
    PerStream streams;
    for (long stream = 0; stream < input.size(1); ++stream)
      streams.push_back(feed_forward_[pass.lowest + stream][layer]->forward(
          nn::narrowed(hidden, 1, stream * count, count)));
    hidden = nn::joined(streams, 1);
  }
  return norm_->forward(hidden);
}

Tensor Decoder::numbers(long streams, long first, long count) const {
  return (span_ * torch::arange(streams).unsqueeze(1) + torch::arange(first, first + count)).flatten();
}

Decoder::Order Decoder::order_of(const Tensor& queries, const Tensor& keys) const {
  // Lower triangular in each of the four quadrants.
  return {StreamAttention::bias_places(queries, keys, span_),
          -1e9 * (keys % span_ > (queries % span_).unsqueeze(1))};
}

Tensor Decoder::forward(const Tensor& input, const Script& script, const Tables& tables, State& state,
                        const Tensor& is_seen) const {
  const long count = input.size(2);
  const Tensor queries = numbers(input.size(1), state.step, count);
  state.keys = state.keys.defined() ? torch::cat({state.keys, queries}) : queries;
  const Order own = order_of(queries, state.keys);
  const Tensor embedded = embed(input, tables, kMusic);
  auto streams = run_layers(is_seen.defined() ? embedded * is_seen : embedded, script,
                            {kMusic, self_, own.places, own.mask}, state)
                     .split(count, 1);
  for (std::size_t stream = 0; stream < streams.size(); ++stream)
    streams[stream] = nn::linear(streams[stream].contiguous(), tables.heads[stream], tables.biases[stream]);
  return torch::stack(streams, 1).view({input.size(0), input.size(1), count, levels(), -1});
}

Decoder::Order Decoder::order(long lead) const {
  const Tensor singly =
      numbers(kStreams, lead, context() - lead).view({kStreams, context() - lead}).t().flatten();
  const Tensor all = torch::cat({numbers(kStreams, 0, lead), singly});
  return order_of(all, all);
}

Tensor Decoder::advance(const Tensor& input, const Script& script, const Tables& tables, const Order& order,
                        State& state) const {
  const long count = input.size(2);
  const auto own = [&, first = kStreams * state.step](const Tensor& all) {
    return nn::narrowed(nn::narrowed(all, 0, first, kStreams * count), 1, 0, first + kStreams * count);
  };
  const Tensor hidden = run_layers(embed(input, tables, kMusic), script,
                                   {kMusic, self_, own(order.places), own(order.mask)}, state);
  return nn::reshaped(
      nn::narrowed(nn::reshaped(hidden, {input.size(0), kStreams, count, config_.width}), 2, count - 1, 1),
      {input.size(0), kStreams, config_.width});
}

Tensor Decoder::features(Stream stream, const Tensor& pattern, const StreamAttentions& attentions,
                         const Tensor& mask) const {
  const Frozen frozen(*this);
  const long count = pattern.size(1);
  const Tensor steps = span_ * stream + torch::arange(count);
  State state;
  return run_layers(embed(pattern.unsqueeze(1), tables(), stream),
                    read(std::vector(pattern.size(0), Parts{Part::blank(1)}), 0, count, stream),
                    {stream, attentions, StreamAttention::bias_places(steps, steps, span_), mask}, state);
}

}  // namespace terpsi::unimumo

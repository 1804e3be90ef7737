#include "core/models/unimumo/decoder.hpp"

#include <cmath>

#include "core/models/place_in.hpp"
#include "core/models/unimumo/reader.hpp"
#include "core/models/unimumo/token_tables.hpp"
#include "core/nn/sampling.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

using nn::Tensor;

namespace {

constexpr Index kQuadrants = static_cast<Index>(kStreams) * kStreams;
// Adam moves every parameter at about the same pace, and the bias by distance has far to go.
constexpr double kStreamBiasScale = 10;
constexpr std::array<std::string_view, kStreams> kStreamNames = {"music", "motion"};

/// MusicGen's: [steps, width], the cosines first.
Tensor sinusoids(Index steps, Index width) {
  const Index half = width / 2;
  const Tensor angles = ops::arange(steps).unsqueeze(1) *
                        (ops::arange(half) * (-std::log(1e4) / static_cast<double>(half - 1))).exp();
  return ops::cat({angles.cos(), angles.sin()}, 1);
}

}  // namespace

StreamAttention::StreamAttention(const Config& config)
    : attention_(
          add<nn::Attention>("attention", config.decoder.width, config.decoder.width, config.decoder.heads)) {
  if (!config.decoder.has_aids) return;
  const int reach = static_cast<int>(span_of(config)) - 1;
  distance_bias_ = register_parameter(
      "distance_bias", nn::distance_table(config.decoder.heads, {reach, reach}).repeat({1, kQuadrants}));
}

Tensor StreamAttention::bias_places(const Tensor& queries, const Tensor& keys, Index span) {
  const Tensor column = queries.unsqueeze(1);
  const Tensor quadrant = kStreams * column.div(span, "floor") + keys.div(span, "floor");
  return quadrant * (2 * span - 1) + keys % span - column % span + (span - 1);
}

Tensor StreamAttention::forward(const Tensor& input, nn::Memory& cache, const Tensor& places,
                                const Tensor& mask) const {
  if (!distance_bias_.defined()) return attention_->attend_to_all(input, cache, mask);
  return attention_->attend_to_all(input, cache,
                                   (nn::looked_up(distance_bias_, places) * kStreamBiasScale) + mask);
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

Decoder::Script Decoder::read(const std::vector<Parts>& batch, Index first, Index steps,
                              Stream lowest) const {
  // Each text is read once, and each example attends over its own texts only.
  std::vector<Text> texts;
  std::vector<std::vector<std::int64_t>> own_texts;
  std::vector<std::int64_t> slots;
  std::vector<Tensor> cues;
  for (const Parts& parts : batch) {
    auto& own = own_texts.emplace_back();
    for (const Part& part : parts) {
      Matrix own_cues(steps, Part::kColumns);
      for (Index step = 0; step < steps; ++step) {
        const Index token = std::min(first + step, part.cues.rows() - 1);
        const bool goes_on = step > 0 && part.slots[token] == part.slots[std::min(first + step - 1, token)];
        slots.push_back(goes_on
                            ? slots.back()
                            : place_in<std::int64_t>(own, place_in(texts, part.texts[part.slots[token]])));
        own_cues.row(step) = part.cues.row(token);
      }
      cues.push_back(nn::to_tensor(own_cues));
    }
  }
  const Index size = std::ssize(batch);
  const Index streams = std::ssize(batch.front());
  const Reader::Reading reading = reader_->read(texts);
  const Tensor chosen = padded_numbers(own_texts);
  const Tensor own_slots = ops::tensor(slots).view({size, streams, steps});
  const Tensor is_other =
      (own_slots.unsqueeze(3) != ops::arange(chosen.size(1))).repeat_interleave(reading.bias.size(1), 3);
  Script script{sinusoids(steps, config_.width).expand({size, streams, -1, -1}),
                reading.bias.index_select(0, chosen.flatten()).view({size, 1, 1, -1}) - 1e9 * is_other,
                {},
                reading.summary,
                chosen.gather(1, own_slots.flatten(1)).view_as(own_slots)};
  const Tensor states = reading.states.index_select(0, chosen.flatten()).view({size, -1, reader_->width()});
  for (const auto& attention : cross_) script.memory.push_back(attention->remember(states, 0));
  if (!config_.has_aids) return script;
  auto told = ops::stack(cues).view({size, streams, steps, -1}).unbind(1);
  for (Index stream = 0; stream < streams; ++stream)
    told[stream] = cue_input_[lowest + stream]->forward(told[stream].contiguous());
  script.input = script.input + ops::stack(told, 1) +
                 ops::embedding(summary_input_->forward(reading.summary), script.text_numbers);
  return script;
}

Decoder::Tables Decoder::tables() const {
  Tables result;
  const Tensor codes = quantizer_->codes();
  for (const auto& own : tables_) own->append_to(result, codes);
  return result;
}

Tensor Decoder::embed(const Tensor& input, const Tables& tables, Stream lowest) {
  std::vector<Tensor> streams(input.size(1));
  for (Index stream = 0; stream < input.size(1); ++stream)
    streams[stream] = nn::embedding_sum(tables.embeddings[lowest + stream], input.narrow(1, stream, 1));
  return ops::cat(streams, 1);
}

Tensor Decoder::run_layers(const Tensor& input, const Script& script, const Pass& pass, State& state) const {
  const Index batch = input.size(0);
  const Index count = input.size(2);
  const Index rows = input.size(1) * count;
  const Tensor text_bias =
      script.bias.narrow(2, state.step, count).reshape({batch, 1, rows, script.bias.size(3)});
  Tensor hidden = (input + script.input.narrow(2, state.step, count)).reshape({batch, rows, config_.width});
  state.cache.resize(self_.size());
  state.step += count;
  for (std::size_t layer = 0; layer < self_.size(); ++layer) {
    hidden = pass.attentions[layer]->forward(hidden, state.cache[layer], pass.places, pass.mask);
    hidden = cross_[layer]->attend_freely(hidden, script.memory[layer], text_bias);
    std::vector<Tensor> streams(input.size(1));
    for (Index stream = 0; stream < input.size(1); ++stream)
      streams[stream] =
          feed_forward_[pass.lowest + stream][layer]->forward(hidden.narrow(1, stream * count, count));
    hidden = ops::cat(streams, 1);
  }
  return norm_->forward(hidden);
}

Tensor Decoder::numbers(Index streams, Index first, Index count) const {
  return (span_ * ops::arange(streams).unsqueeze(1) + ops::arange(first, first + count)).flatten();
}

Decoder::Order Decoder::order_of(const Tensor& queries, const Tensor& keys) const {
  // Lower triangular in each of the four quadrants.
  return {StreamAttention::bias_places(queries, keys, span_),
          -1e9 * (keys % span_ > (queries % span_).unsqueeze(1))};
}

Tensor Decoder::forward(const Tensor& input, const Script& script, const Tables& tables, State& state,
                        const Tensor& is_seen) const {
  const Index count = input.size(2);
  const Tensor queries = numbers(input.size(1), state.step, count);
  state.keys = state.keys.defined() ? ops::cat({state.keys, queries}) : queries;
  const Order own = order_of(queries, state.keys);
  const Tensor embedded = embed(input, tables, kMusic);
  auto streams = run_layers(is_seen.defined() ? embedded * is_seen : embedded, script,
                            {kMusic, self_, own.places, own.mask}, state)
                     .split(count, 1);
  for (std::size_t stream = 0; stream < streams.size(); ++stream)
    streams[stream] = nn::linear(streams[stream].contiguous(), tables.heads[stream], tables.biases[stream]);
  return ops::stack(streams, 1).view({input.size(0), input.size(1), count, levels(), -1});
}

Decoder::Order Decoder::order(Index lead) const {
  const Tensor singly =
      numbers(kStreams, lead, context() - lead).view({kStreams, context() - lead}).t().flatten();
  const Tensor all = ops::cat({numbers(kStreams, 0, lead), singly});
  return order_of(all, all);
}

Tensor Decoder::advance(const Tensor& input, const Script& script, const Tables& tables, const Order& order,
                        State& state) const {
  const Index count = input.size(2);
  const auto own = [&, first = kStreams * state.step](const Tensor& all) {
    return all.narrow(0, first, kStreams * count).narrow(1, 0, first + kStreams * count);
  };
  const Tensor hidden = run_layers(embed(input, tables, kMusic), script,
                                   {kMusic, self_, own(order.places), own(order.mask)}, state);
  return hidden.reshape({input.size(0), kStreams, count, config_.width})
      .narrow(2, count - 1, 1)
      .reshape({input.size(0), kStreams, config_.width});
}

std::optional<double> Decoder::choose_tempo(const Text& text, Random& random) const {
  // Only the likelier tempos, since a single draw sets the whole piece.
  constexpr int kLikeliest = kTempoClasses / 4;
  if (!tempo_output_) return std::nullopt;
  const Array logits = nn::to_array(tempo_output_->forward(reader_->read({text}).summary));
  const int tempo_class = nn::sample_top_k(logits.values, kLikeliest, 1, random);
  return std::round(kLowestBpm * std::exp2((tempo_class + random.uniform()) / kTempoClasses));
}

Tensor Decoder::features(Stream stream, const Tensor& pattern, const StreamAttentions& attentions,
                         const Tensor& mask) const {
  const auto frozen = nn::frozen(*this);
  const Index count = pattern.size(1);
  const Tensor steps = span_ * stream + ops::arange(count);
  State state;
  return run_layers(embed(pattern.unsqueeze(1), tables(), stream),
                    read(std::vector(pattern.size(0), Parts{Part::blank(1)}), 0, count, stream),
                    {stream, attentions, StreamAttention::bias_places(steps, steps, span_), mask}, state);
}

}  // namespace terpsi::unimumo

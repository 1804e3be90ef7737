#include "core/nn/attention.hpp"

#include <cmath>

namespace terpsi::nn TERPSI_BACK_END {
namespace {

// Adam moves every parameter at about the same pace, and these biases have far to go.
constexpr double kDistanceBiasScale = 10;

/// The part of `memory` from step `first` up to `end`, as far as it has them.
Memory steps_of(const Memory& memory, Index first, Index end) {
  first = std::max(first, memory.first);
  const Index held = memory.keys.size(2);
  const Index skipped = std::min(first - memory.first, held);
  const Index count = std::clamp(end - first, Index{0}, held - skipped);
  return {memory.keys.narrow(2, skipped, count), memory.values.narrow(2, skipped, count), first};
}

}  // namespace

Tensor split_heads(const Tensor& sequence, int heads) {
  return sequence.view({sequence.size(0), sequence.size(1), heads, -1}).transpose(1, 2);
}

Tensor merge_heads(const Tensor& heads) {
  return heads.transpose(1, 2).flatten(2);
}

Tensor distance_table(int heads, Window window) {
  // Each head starts with its own reach, from one step to the whole window.
  const Tensor distances = ops::arange(-window.before, window.after + 1).abs();
  return -ops::logspace(0, -5, heads, 2).unsqueeze(1) * distances / kDistanceBiasScale;
}

Tensor distance_bias(const Tensor& table, Window window, Index queries, Index keys, Index first_distance) {
  const Tensor biases = kDistanceBiasScale * table;
  const Index first_slot = first_distance + window.before;
  // A single step of decoding is handed only keys within its window.
  if (queries == 1) return biases.narrow(1, first_slot, keys).reshape({table.size(0), 1, keys});
  const Tensor slots = ops::arange(1 - queries, keys) + first_slot;  // of each distance that occurs
  const Tensor nearest = slots.clamp(0, window.before + window.after);
  return looked_up(biases.index_select(1, nearest).masked_fill(slots != nearest, -1e9),
                   ops::arange(keys) + (queries - 1 - ops::arange(queries)).unsqueeze(1));
}

Attention::Attention(int width, int source_width, int heads)
    : heads_(heads),
      norm_(add<LayerNorm>("norm", width)),
      query_(add<Linear>("query", width, source_width, Linear::Options{.gain = 0.5})),
      key_(add<Linear>("key", source_width, source_width)),
      value_(add<Linear>("value", source_width, source_width)),
      output_(add<Linear>("output", source_width, width, Linear::Options{.gain = 0.3})) {}

Attention::Attention(int width, int source_width, int heads, Window window)
    : Attention(width, source_width, heads) {
  window_ = window;
  distance_bias_ = register_parameter("distance_bias", distance_table(heads, window));
}

Tensor Attention::attend_fully(const Tensor& input, Index queries, const Tensor& bias) const {
  const Tensor normed = norm_->forward(input);
  if (queries == input.size(1)) return mix(input, normed, remember(normed, 0), bias);
  return mix(input.narrow(1, 0, queries), normed.narrow(1, 0, queries).contiguous(), remember(normed, 0),
             bias.defined() ? bias.narrow(0, 0, queries) : bias);
}

Tensor Attention::attend_to_self(const Tensor& input, Memory& cache) const {
  const Tensor normed = norm_->forward(input);
  const Memory memory = extended(cache, normed);
  const Index end = memory.first + memory.keys.size(2);
  cache = steps_of(memory, end - window_.before, end);
  return mix(input, normed, end - input.size(1), memory);
}

Tensor Attention::attend_to_all(const Tensor& input, Memory& cache, const Tensor& bias) const {
  const Tensor normed = norm_->forward(input);
  cache = extended(cache, normed);
  return mix(input, normed, cache, bias);
}

Memory Attention::remember(const Tensor& source, Index first) const {
  return {split_heads(key_->forward(source), heads_), split_heads(value_->forward(source), heads_), first};
}

Tensor Attention::attend_to(const Tensor& input, Index first, const Memory& memory) const {
  return mix(input, norm_->forward(input), first,
             steps_of(memory, first - window_.before, first + input.size(1) + window_.after));
}

Tensor Attention::attend_freely(const Tensor& input, const Memory& memory, const Tensor& bias) const {
  return mix(input, norm_->forward(input), memory, bias);
}

Memory Attention::extended(const Memory& cache, const Tensor& normed) const {
  if (!cache.keys.defined()) return remember(normed, 0);
  const Memory later = remember(normed, 0);
  return {appended(cache.keys, later.keys), appended(cache.values, later.values), cache.first};
}

Tensor Attention::mix(const Tensor& input, const Tensor& normed, Index first, const Memory& memory) const {
  return mix(
      input, normed, memory,
      distance_bias(distance_bias_, window_, normed.size(1), memory.keys.size(2), memory.first - first));
}

Tensor Attention::mix(const Tensor& input, const Tensor& normed, const Memory& memory,
                      const Tensor& bias) const {
  return input + output_->forward(nn::attend(split_heads(query_->forward(normed), heads_), memory.keys,
                                             memory.values, bias));
}

Transformer::Transformer(const TransformerShape& shape)
    : dropout_(shape.dropout), norm_(add<LayerNorm>("norm", shape.width)) {
  for (int layer = 0; layer < shape.layers; ++layer) {
    self_.push_back(
        add<Attention>(fmt::format("self{}", layer), shape.width, shape.width, shape.heads, shape.self));
    if (shape.source_width > 0) {
      cross_.push_back(add<Attention>(fmt::format("cross{}", layer), shape.width, shape.source_width,
                                      shape.heads, shape.cross));
    }
    feed_forward_.push_back(
        add<FeedForward>(fmt::format("feed_forward{}", layer), shape.width, shape.hidden));
  }
}

void Transformer::set_source(State& state, const Tensor& source, Index first) const {
  state.source = remember(source, first);
}

std::vector<Memory> Transformer::remember(const Tensor& source, Index first) const {
  std::vector<Memory> memory;
  memory.reserve(cross_.size());
  for (const auto& attention : cross_) memory.push_back(attention->remember(source, first));
  return memory;
}

Tensor Transformer::forward(Tensor input, State& state) const {
  return forward(std::move(input), state, {});
}

Tensor Transformer::forward(Tensor input, State& state, const Aside& aside) const {
  const auto become = [&](const Tensor& output) {
    input = dropout_ > 0 && is_training() ? input + ops::dropout(output - input, dropout_, true) : output;
  };
  state.own.resize(self_.size());
  for (std::size_t layer = 0; layer < self_.size(); ++layer) {
    become(self_[layer]->attend_to_self(input, state.own[layer]));
    if (!cross_.empty()) become(attend_across(layer, input, state, aside));
    become(feed_forward_[layer]->forward(input));
  }
  state.position += input.size(1);
  return norm_->forward(input);
}

Tensor Transformer::attend_across(std::size_t layer, const Tensor& input, const State& state,
                                  const Aside& aside) const {
  const auto in_step = [&] {
    return cross_[layer]->attend_to(input, state.position, state.source.at(layer));
  };
  if (aside.memory.empty()) return in_step();
  const Tensor freely = cross_[layer]->attend_freely(input, aside.memory.at(layer), aside.bias);
  return aside.is_chosen.defined() ? ops::where(aside.is_chosen, freely, in_step()) : freely;
}

FullTransformer::FullTransformer(int width, int heads, int hidden, int layers, Activation activation) {
  for (int layer = 0; layer < layers; ++layer) {
    self_.push_back(add<Attention>(fmt::format("self{}", layer), width, width, heads));
    feed_forward_.push_back(
        add<FeedForward>(fmt::format("feed_forward{}", layer), width, hidden, activation));
  }
}

Tensor FullTransformer::forward(Tensor input, Index outputs, const Tensor& mask) const {
  for (std::size_t layer = 0; layer < self_.size(); ++layer) {
    const Index queries = layer + 1 == self_.size() ? outputs : input.size(1);
    input = feed_forward_[layer]->forward(self_[layer]->attend_fully(input, queries, mask));
  }
  return input.narrow(1, 0, outputs);
}

}  // namespace terpsi::nn

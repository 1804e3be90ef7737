#pragma once

#include "core/nn/layers.hpp"

namespace terpsi::nn TERPSI_BACK_END {

/// Which steps a query sees, relative to its own. With `after` = 0 attention is causal.
struct Window {
  int before = 0;
  int after = 0;
};

/// Projected keys and values, [batch, heads, time, head width], of the steps from `first` on.
/// Copies of a cache may go on separately, but on one thread.
struct Memory {
  Tensor keys, values;
  Index first = 0;

  struct Store;  ///< Never made. Release 0.1 had it.
  std::shared_ptr<Store> store;
};

/// [batch, time, width] to [batch, heads, time, head width], and back.
Tensor split_heads(const Tensor& sequence, int heads);
Tensor merge_heads(const Tensor& heads);

/// First values for a learned bias by head and distance.
Tensor distance_table(int heads, Window window);
/// That bias as [heads, queries, keys], where the first key lies `first_distance` steps after the first
/// query.
Tensor distance_bias(const Tensor& table, Window window, Index queries, Index keys, Index first_distance);

/// Pre-norm multi-head attention within a sliding window, with a learned bias per distance and no absolute
/// positions. Any length therefore runs in bounded memory, the same way as in training.
class Attention : public Block {
 public:
  /// Keys and values come from a sequence `source_width` wide, and the heads share that width.
  Attention(int width, int source_width, int heads, Window window);
  /// With no window and no bias by distance: only for attend_fully(), attend_to_all() and attend_freely().
  Attention(int width, int source_width, int heads);

  /// Self-attention from the first `queries` steps of `input` to all of it. `bias` is added to the scores.
  [[nodiscard]] Tensor attend_fully(const Tensor& input, Index queries, const Tensor& bias) const;

  /// Self-attention over `input`, which continues whatever `cache` holds. The cache keeps one window.
  [[nodiscard]] Tensor attend_to_self(const Tensor& input, Memory& cache) const;

  /// The same with no window: the cache keeps every step, and `bias` is added to the scores.
  [[nodiscard]] Tensor attend_to_all(const Tensor& input, Memory& cache, const Tensor& bias) const;

  /// Prepares `source`, whose first step is `first`, to be attended to.
  [[nodiscard]] Memory remember(const Tensor& source, Index first) const;
  /// Cross-attention from `input`, whose first step is `first`.
  [[nodiscard]] Tensor attend_to(const Tensor& input, Index first, const Memory& memory) const;
  /// Cross-attention to a sequence that is not in step with `input`, such as words. There is no window:
  /// `bias` is added to the scores, [batch, 1, time, keys].
  [[nodiscard]] Tensor attend_freely(const Tensor& input, const Memory& memory, const Tensor& bias) const;

 private:
  /// `cache`, followed by the steps of `normed`.
  [[nodiscard]] Memory extended(const Memory& cache, const Tensor& normed) const;
  /// Each adds to `input` what its `normed` form draws from `memory`.
  [[nodiscard]] Tensor mix(const Tensor& input, const Tensor& normed, Index first,
                           const Memory& memory) const;
  [[nodiscard]] Tensor mix(const Tensor& input, const Tensor& normed, const Memory& memory,
                           const Tensor& bias) const;

  int heads_;
  Window window_;
  std::shared_ptr<LayerNorm> norm_;
  std::shared_ptr<Linear> query_, key_, value_, output_;
  Tensor distance_bias_;
};

struct TransformerShape {
  int width, heads, hidden, layers;
  Window self;           ///< Of the sequence itself.
  int source_width = 0;  ///< Of a second sequence at the same rate; 0 for an encoder.
  Window cross;
  double dropout = 0;  ///< Of what each layer adds, in training.
};

/// A stack of self-attention, optional cross-attention and feed-forward layers, with a final norm.
class Transformer : public Block {
 public:
  /// Where a sequence has got to: the key-value cache, and the second sequence's memory.
  struct State {
    std::vector<Memory> own, source;
    Index position = 0;
  };

  /// Another source, of the same width, that some steps attend to in place of the second sequence.
  struct Aside {
    std::vector<Memory> memory;  ///< From remember().
    Tensor bias;                 ///< See Attention::attend_freely().
    Tensor is_chosen;            ///< [batch, time, 1]. If it is not defined, every step chooses it.
  };

  explicit Transformer(const TransformerShape& shape);

  /// Gives `state` the stretch of the second sequence from step `first` on, in place of any earlier one.
  void set_source(State& state, const Tensor& source, Index first) const;

  /// Runs the next steps. A causal transformer gives the same output in one call or in many.
  [[nodiscard]] Tensor forward(Tensor input, State& state) const;
  [[nodiscard]] Tensor forward(Tensor input, State& state, const Aside& aside) const;

  /// Prepares `source` for each layer's cross-attention.
  [[nodiscard]] std::vector<Memory> remember(const Tensor& source, Index first = 0) const;

 private:
  [[nodiscard]] Tensor attend_across(std::size_t layer, const Tensor& input, const State& state,
                                     const Aside& aside) const;

  double dropout_;
  std::vector<std::shared_ptr<Attention>> self_, cross_;
  std::vector<std::shared_ptr<FeedForward>> feed_forward_;
  std::shared_ptr<LayerNorm> norm_;
};

/// A stack in which every step sees every other. It knows no positions, and has no final norm.
class FullTransformer : public Block {
 public:
  FullTransformer(int width, int heads, int hidden, int layers, Activation activation);

  /// The first `outputs` steps of the result. `mask` is added to the scores: [time, time], or undefined.
  [[nodiscard]] Tensor forward(Tensor input, Index outputs, const Tensor& mask) const;

 private:
  std::vector<std::shared_ptr<Attention>> self_;
  std::vector<std::shared_ptr<FeedForward>> feed_forward_;
};

}  // namespace terpsi::nn

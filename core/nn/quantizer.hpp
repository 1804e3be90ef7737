#pragma once

#include <optional>

#include "core/nn/layers.hpp"

namespace terpsi::nn TERPSI_BACK_END {

/// A vector quantiser whose codes follow a moving average of what they stand for.
class Codebook : public Module {
 public:
  Codebook(int size, int width);

  /// [..., width] to the nearest codes' indices, [...].
  [[nodiscard]] Tensor nearest(const Tensor& vectors) const;
  /// Indices [...] to [..., width].
  [[nodiscard]] Tensor lookup(const Tensor& indices) const { return ops::embedding(codes_, indices); }
  /// [size, width].
  [[nodiscard]] const Tensor& codes() const { return codes_; }

  /// Moves each code towards the `vectors` that chose it, and revives codes that have fallen out of use
  /// as copies of badly served vectors.
  void learn(const Tensor& vectors, const Tensor& indices);

  /// For a step of several batches: until take_shown(), learn() only keeps its vectors.
  void put_off_learning() { shown_.emplace(); }
  /// Those vectors, [count, width], or an undefined tensor if there were none.
  Tensor take_shown();

  /// `indices`, of which a `share` are swapped for a nearby code.
  [[nodiscard]] Tensor corrupted(const Tensor& indices, double share) const;

  /// The effective number of codes in recent use.
  [[nodiscard]] double perplexity() const;

 private:
  Tensor codes_;
  Tensor usage_;  // recent choices of each code, 1 being an even share
  std::optional<std::vector<Tensor>> shown_;
};

/// A chain of codebooks, each of which quantises what those before it missed.
class ResidualQuantizer : public Block {
 public:
  struct Quantised {
    Tensor vectors;     ///< Their gradient passes straight through to the input.
    Tensor commitment;  ///< The mean over the levels of the input's squared error.
  };

  ResidualQuantizer(int levels, int size, int width);

  /// [levels, size, width].
  [[nodiscard]] Tensor codes() const;
  [[nodiscard]] const Codebook& level(int index) const { return *books_[index]; }

  /// [..., width] to tokens, [..., levels], and back.
  [[nodiscard]] Tensor encode(const Tensor& vectors) const;
  [[nodiscard]] Tensor decode(const Tensor& tokens) const;

  /// The codes stay as they are.
  [[nodiscard]] Quantised quantise(const Tensor& vectors) const;
  /// Codebook::learn() at each level.
  void learn(const Tensor& vectors);

  /// `tokens`, of which a `share` are swapped for a nearby code.
  [[nodiscard]] Tensor corrupted(const Tensor& tokens, double share) const;

 private:
  std::vector<std::shared_ptr<Codebook>> books_;
};

}  // namespace terpsi::nn

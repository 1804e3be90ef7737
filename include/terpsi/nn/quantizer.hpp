#pragma once

#include "terpsi/nn/layers.hpp"

namespace terpsi::nn {

/// A vector quantiser whose codes follow a moving average of what they stand for.
class Codebook : public Module {
 public:
  Codebook(int size, int width);

  /// [..., width] to the nearest codes' indices, [...].
  [[nodiscard]] Tensor nearest(const Tensor& vectors) const;
  /// Indices [...] to [..., width].
  [[nodiscard]] Tensor lookup(const Tensor& indices) const { return torch::embedding(codes_, indices); }
  /// [size, width].
  [[nodiscard]] const Tensor& codes() const { return codes_; }

  /// Moves each code towards the `vectors` that chose it, and revives codes that have fallen out of use
  /// as copies of badly served vectors.
  void learn(const Tensor& vectors, const Tensor& indices);

  /// The effective number of codes in recent use.
  [[nodiscard]] double perplexity() const;

 private:
  Tensor codes_;
  Tensor usage_;  // recent choices of each code, 1 being an even share
};

}  // namespace terpsi::nn

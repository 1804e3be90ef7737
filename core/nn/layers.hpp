#pragma once

#include <memory>

#include "core/nn/tensor.hpp"

/// Sequences are [batch, time, channels] throughout.
namespace terpsi::nn TERPSI_BACK_END {

/// A module with a shorter way to own others.
class Block : public Module {
 protected:
  template <typename Child, typename... Args>
  std::shared_ptr<Child> add(const std::string& child_name, Args&&... args) {
    return register_module(child_name, std::make_shared<Child>(std::forward<Args>(args)...));
  }
};

/// A convolution over time that holds the edge frames; with a kernel of 1, a plain linear map.
/// It runs as one matrix product, which on a CPU is much faster than LibTorch's own for short sequences.
class Linear : public Module {
 public:
  struct Options {
    int kernel = 1;
    int stride = 1;
    double gain = 1;   ///< Scales the initial weights.
    int dilation = 1;  ///< The steps between the kernel's taps.
  };
  Linear(int inputs, int outputs, Options options);
  Linear(int inputs, int outputs) : Linear(inputs, outputs, {}) {}

  /// [..., time, inputs] to [..., time / stride, outputs].
  [[nodiscard]] Tensor forward(const Tensor& input) const;

  [[nodiscard]] Index outputs() const { return bias_.size(0); }

#if TERPSI_TRAINS
  // For programs that were written against release 0.1; see compat/.
  void pack();
  [[nodiscard]] bool is_packed_for(const Tensor& input) const;
  void add_mapped(const float* input, Index rows, float* result) const;
#endif

 private:
  Options options_;
  Index inputs_;
  WeightMatrix weight_;
  Tensor bias_;
};

class LayerNorm : public Module {
 public:
  explicit LayerNorm(int width);
  [[nodiscard]] Tensor forward(const Tensor& input) const;
#if TERPSI_TRAINS
  /// The same on plain memory; see compat/.
  void normalise(const float* input, Index rows, float* result) const;
#endif

 private:
  Tensor weight_, bias_;
};

enum class Activation { kRelu, kTanhGelu, kGelu };

/// x + linear(activation(linear(norm(x)))).
class FeedForward : public Block {
 public:
  FeedForward(int width, int hidden, Activation activation = Activation::kRelu);
  [[nodiscard]] Tensor forward(const Tensor& input) const;

 private:
  Activation activation_;
  std::shared_ptr<LayerNorm> norm_;
  std::shared_ptr<Linear> expand_, contract_;
};

/// [rows, height, width]: each row of `table` at the `places`, which are [height, width].
Tensor looked_up(const Tensor& table, const Tensor& places);
/// [..., width]: the sum over levels of the embeddings of `tokens`, [..., levels]. `table` has the levels'
/// rows one after the other.
Tensor embedding_sum(const Tensor& table, const Tensor& tokens);

}  // namespace terpsi::nn

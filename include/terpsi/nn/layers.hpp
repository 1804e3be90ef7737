#pragma once

#include <memory>

#include "terpsi/nn/tensor.hpp"

/// Sequences are [batch, time, channels] throughout.
namespace terpsi::nn {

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

  /// For the tuned path: see pack_weights(). It leaves convolutions alone.
  void pack();
  /// Whether add_mapped() can take the place of forward() for `input`.
  [[nodiscard]] bool is_packed_for(const Tensor& input) const;
  /// Adds the map of `rows` x inputs to `result`.
  void add_mapped(const float* input, long rows, float* result) const;
  [[nodiscard]] long outputs() const { return weight_.size(0); }

 private:
  Options options_;
  Tensor weight_, bias_;
  Tensor packed_;
};

class LayerNorm : public Module {
 public:
  explicit LayerNorm(int width);
  [[nodiscard]] Tensor forward(const Tensor& input) const;
  /// The same on plain memory, for the tuned path.
  void normalise(const float* input, long rows, float* result) const;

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
  [[nodiscard]] Tensor fused(const Tensor& input) const;

  Activation activation_;
  std::shared_ptr<LayerNorm> norm_;
  std::shared_ptr<Linear> expand_, contract_;
};

}  // namespace terpsi::nn

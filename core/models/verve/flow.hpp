#pragma once

#include "core/models/verve/config.hpp"
#include "core/nn/layers.hpp"

namespace terpsi::verve TERPSI_BACK_END {

/// Residual feed-forward layers, one after another.
class LayerStack : public nn::Block {
 public:
  LayerStack(int width, int hidden, int layers);
  [[nodiscard]] nn::Tensor forward(nn::Tensor input) const;

 private:
  std::vector<std::shared_ptr<nn::FeedForward>> layers_;
};

/// Draws what is left of a code once its expected value is taken off, with each number at a deviation of 1.
///
/// A number turns from noise into its value along a quarter circle, so a flow that has learnt nothing leaves
/// the noise as it is. Numbers of large `sizes`, [code width], turn first: a step is settled from coarse to
/// fine.
class Flow : public nn::Block {
 public:
  Flow(const NetworkConfig& config, int code_width);

  /// For each row of `remainder`, [..., code width], given its `context`, [..., width].
  [[nodiscard]] nn::Tensor losses(const nn::Tensor& remainder, const nn::Tensor& context,
                                  const nn::Tensor& sizes) const;

  /// What every draw in so many steps shares.
  struct Course {
    std::vector<nn::Tensor> times;   ///< Embedded.
    std::vector<nn::Tensor> angles;  ///< That each number turns by in each step.
  };
  [[nodiscard]] Course course_of(int steps, const nn::Tensor& sizes) const;
  /// From `noise`, [1, code width], given its `context`, [1, width].
  [[nodiscard]] nn::Tensor draw(nn::Tensor noise, const nn::Tensor& context, const Course& course) const;

 private:
  /// From 0 at time 0 to a right angle at time 1.
  static nn::Tensor angles_at(const nn::Tensor& times, const nn::Tensor& sizes);
  [[nodiscard]] nn::Tensor embedded(const nn::Tensor& times) const;
  [[nodiscard]] nn::Tensor velocity(const nn::Tensor& noisy, const nn::Tensor& context) const;

  std::shared_ptr<nn::Linear> input_, time_input_, output_;
  std::shared_ptr<LayerStack> layers_;
  std::shared_ptr<nn::LayerNorm> norm_;
};

}  // namespace terpsi::verve

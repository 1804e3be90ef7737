#include "core/models/verve/flow.hpp"

#include <numbers>

namespace terpsi::verve TERPSI_BACK_END {

using nn::Tensor;

namespace {

constexpr int kTimeWaves = 6;

}  // namespace

LayerStack::LayerStack(int width, int hidden, int layers) {
  for (int layer = 0; layer < layers; ++layer)
    layers_.push_back(add<nn::FeedForward>(fmt::format("layer{}", layer), width, hidden));
}

Tensor LayerStack::forward(Tensor input) const {
  for (const auto& layer : layers_) input = layer->forward(input);
  return input;
}

Flow::Flow(const NetworkConfig& config, int code_width)
    : input_(add<nn::Linear>("input", code_width, config.width)),
      time_input_(add<nn::Linear>("time_input", kTimeWaves, config.width)),
      output_(add<nn::Linear>("output", config.width, 2 * code_width, nn::Linear::Options{.gain = 0.05})),
      layers_(add<LayerStack>("layers", config.width, config.hidden, config.flow_layers)),
      norm_(add<nn::LayerNorm>("norm", config.width)) {}

Tensor Flow::angles_at(const Tensor& times, const Tensor& sizes) {
  constexpr double kHalfWaySize = 1.3;
  const Tensor even = times * (std::numbers::pi / 2);
  return ops::atan2(sizes * even.sin(), kHalfWaySize * even.cos().clamp_min(0));
}

Tensor Flow::embedded(const Tensor& times) const {
  return time_input_->forward((std::numbers::pi * times * ops::arange(1, kTimeWaves + 1)).cos());
}

Tensor Flow::velocity(const Tensor& noisy, const Tensor& context) const {
  const Tensor output = output_->forward(norm_->forward(layers_->forward(input_->forward(noisy) + context)));
  // The second half scales each number itself, which would otherwise have to pass through all the layers.
  const Index width = noisy.size(-1);
  return output.narrow(-1, 0, width).addcmul(output.narrow(-1, width, width), noisy);
}

Flow::Course Flow::course_of(int steps, const Tensor& sizes) const {
  const Tensor times = ops::linspace(0, 1, steps + 1).unsqueeze(1);
  const Tensor angles = angles_at(times, sizes);
  return {embedded(times).unbind(0), (angles.slice(0, 1) - angles.slice(0, 0, -1)).unbind(0)};
}

Tensor Flow::draw(Tensor noise, const Tensor& context, const Course& course) const {
  Tensor earlier;
  for (std::size_t step = 0; step < course.angles.size(); ++step) {
    const Tensor now = velocity(noise, context + course.times[step]);
    // Adams-Bashforth: the velocity half a step ahead, from this one and the last.
    const Tensor ahead = earlier.defined() ? (now * 1.5).add(earlier, -0.5) : now;
    noise = noise.addcmul(ahead, course.angles[step]);
    earlier = now;
  }
  return noise;
}

}  // namespace terpsi::verve

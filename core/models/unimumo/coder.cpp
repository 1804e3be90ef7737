#include "core/models/unimumo/coder.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi::unimumo TERPSI_BACK_END {

using nn::Tensor;

Tensor in_blocks(const Tensor& input, Index block, Index margin,
                 const std::function<Tensor(const Tensor&)>& work) {
  if (input.size(1) <= block) return work(input);
  std::vector<Tensor> results;
  for (Index first = 0; first < input.size(1); first += block) {
    const Index before = std::min(first, margin);
    results.push_back(
        work(input.slice(1, first - before, first + block + margin)).slice(1, before, before + block));
  }
  return ops::cat(results, 1);
}

Coder::Coder(Way way, const CoderConfig& config, int columns, int code_width) {
  const bool encodes = way == Way::kEncoder;
  // Folded rows are a wide window already.
  const int outer_kernel = config.fold > 1 ? 1 : 3;
  std::vector<int> widths = config.widths;
  if (!encodes) std::ranges::reverse(widths);
  add_layer(encodes ? columns : code_width, widths.front(), {.kernel = encodes ? outer_kernel : 3});
  const int blocks = encodes ? config.encoder_blocks : config.decoder_blocks;
  if (widths.size() == 1) {
    add_blocks(widths.front(), blocks, config.dilation);
  } else {
    layers_.emplace_back([](const Tensor& input) { return ops::relu(input); });
  }
  for (std::size_t stage = 1; stage < widths.size(); ++stage) {
    add_layer(widths[stage - 1], widths[stage], {.kernel = 3});
    add_blocks(widths[stage], blocks, config.dilation);
  }
  add_layer(widths.back(), encodes ? code_width : columns,
            {.kernel = encodes ? 3 : outer_kernel, .gain = encodes ? 1 : 0.3});
}

std::shared_ptr<nn::Linear> Coder::convolution(int inputs, int outputs, nn::Linear::Options options) {
  reach_ += static_cast<Index>(options.kernel / 2) * options.dilation;
  return add<nn::Linear>(fmt::format("layer{}", children().size()), inputs, outputs, options);
}

void Coder::add_layer(int inputs, int outputs, nn::Linear::Options options) {
  layers_.emplace_back(
      [layer = convolution(inputs, outputs, options)](const Tensor& input) { return layer->forward(input); });
}

void Coder::add_blocks(int width, int count, int growth) {
  for (int left = count - 1; left >= 0; --left) {
    const auto wide =
        convolution(width, width, {.kernel = 3, .dilation = static_cast<int>(std::pow(growth, left))});
    const auto narrow = convolution(width, width, {.gain = 0.3});
    layers_.emplace_back([=](const Tensor& input) {
      return input + narrow->forward(ops::relu(wide->forward(ops::relu(input))));
    });
  }
}

Tensor Coder::forward(const Tensor& input) const {
  return in_blocks(input, 4096, reach_, [this](Tensor hidden) {
    for (const auto& layer : layers_) hidden = layer(hidden);
    return hidden;
  });
}

}  // namespace terpsi::unimumo

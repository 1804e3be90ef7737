#include "core/models/tm2d/part_coder.hpp"

#include "core/motion/layouts/humanml_layout.hpp"

namespace terpsi::tm2d TERPSI_BACK_END {

using nn::Tensor;

namespace {

Tensor activate(const Tensor& input) {
  return ops::leaky_relu(input, 0.2);
}

Tensor repeat_frames(const Tensor& input) {
  return ops::stack({input, input}, 2).flatten(1, 2);
}

class ResidualBlock : public nn::Block {
 public:
  ResidualBlock(int width, int second_kernel)
      : wide_(add<nn::Linear>("wide", width, width, nn::Linear::Options{.kernel = 3})),
        narrow_(add<nn::Linear>("narrow", width, width,
                                nn::Linear::Options{.kernel = second_kernel, .gain = 0.3})) {}

  [[nodiscard]] Tensor forward(const Tensor& input) const {
    return input + narrow_->forward(activate(wide_->forward(input)));
  }

 private:
  std::shared_ptr<nn::Linear> wide_, narrow_;
};

}  // namespace

PartCoder::PartCoder(int columns, const TokenizerConfig& config) {
  if (config.layout == "stage") {
    build_light(columns, config);
  } else {
    build_published(columns, config);
  }
  for (int level = 0; level < config.levels; ++level)
    codebooks_.push_back(
        add<nn::Codebook>(fmt::format("codebook{}", level), config.codes, config.code_width));
}

Tensor PartCoder::encode(const Tensor& features) const {
  Tensor hidden = features;
  for (const Layer& layer : encoder_) hidden = layer(hidden);
  return hidden;
}

Tensor PartCoder::decode(const Tensor& latent) const {
  Tensor hidden = latent;
  for (const Layer& layer : decoder_) hidden = layer(hidden);
  return hidden;
}

/// Residual blocks run only at token rate, where they are cheap, and codes are narrow.
void PartCoder::build_light(int columns, const TokenizerConfig& config) {
  const auto& widths = config.widths;
  for (std::size_t step = 1; step < widths.size(); ++step) {
    encoder_.insert(encoder_.end(),
                    {convolution(fmt::format("down{}", step), step == 1 ? columns : widths[step - 1],
                                 widths[step], {.kernel = 4, .stride = 2}),
                     activate});
  }
  for (int block = 0; block < config.encoder_blocks; ++block)
    encoder_.push_back(residual_block(fmt::format("encoder{}", block), widths.back(), 1));
  encoder_.push_back(convolution("to_code", widths.back(), config.code_width, {}));

  decoder_.push_back(convolution("from_code", config.code_width, widths.back(), {.kernel = 3}));
  for (int block = 0; block < config.decoder_blocks; ++block)
    decoder_.push_back(residual_block(fmt::format("decoder{}", block), widths.back(), 1));
  for (std::size_t step = 1; step < widths.size(); ++step) {
    const std::size_t from = widths.size() - step;
    decoder_.insert(
        decoder_.end(),
        {repeat_frames, convolution(fmt::format("up{}", step), widths[from], widths[from - 1], {.kernel = 3}),
         activate});
  }
  decoder_.push_back(convolution("output", widths.front(), columns, {.kernel = 3, .gain = 0.3}));
}

/// The encoder does not see foot contacts, and has residual blocks after every halving.
void PartCoder::build_published(int columns, const TokenizerConfig& config) {
  std::vector<int> widths = config.widths;
  widths.back() = config.code_width;
  const int seen = widths.front() = columns - static_cast<int>(humanml_layout::kContactColumns);
  encoder_.emplace_back([seen](const Tensor& features) { return features.slice(2, 0, seen); });
  for (std::size_t step = 1; step < widths.size(); ++step) {
    encoder_.insert(encoder_.end(), {convolution(fmt::format("down{}", step), widths[step - 1], widths[step],
                                                 {.kernel = 4, .stride = 2}),
                                     activate});
    for (int block = 0; block < config.encoder_blocks; ++block)
      encoder_.push_back(residual_block(fmt::format("encoder{}_{}", step, block), widths[step], 3));
  }

  widths.front() = columns;
  for (int block = 0; block < config.decoder_blocks; ++block)
    decoder_.push_back(residual_block(fmt::format("decoder{}", block), widths.back(), 3));
  for (std::size_t from = widths.size() - 1; from > 0; --from) {
    decoder_.insert(
        decoder_.end(),
        {repeat_frames, convolution(fmt::format("up{}", from), widths[from], widths[from - 1], {.kernel = 3}),
         activate});
  }
  decoder_.push_back(convolution("output", columns, columns, {.kernel = 3}));
}

PartCoder::Layer PartCoder::convolution(const std::string& layer_name, int inputs, int outputs,
                                        nn::Linear::Options options) {
  return [layer = add<nn::Linear>(layer_name, inputs, outputs, options)](const Tensor& input) {
    return layer->forward(input);
  };
}

PartCoder::Layer PartCoder::residual_block(const std::string& block_name, int width, int second_kernel) {
  return [block = add<ResidualBlock>(block_name, width, second_kernel)](const Tensor& input) {
    return block->forward(input);
  };
}

}  // namespace terpsi::tm2d

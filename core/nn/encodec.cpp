#include "core/nn/encodec.hpp"

#include <cmath>

#include "core/base/text.hpp"
#include "core/nn/settings.hpp"

namespace terpsi::nn TERPSI_BACK_END {
namespace {

// Here and below, a setting that is left out has `transformers`' default.
std::vector<Index> ratios_in(const Json& config) {
  return config.value("upsampling_ratios", std::vector<Index>{8, 5, 4, 2});
}

Tensor padded_sound(const Tensor& input, Index before, Index after, const std::string& mode) {
  // A reflection cannot reach further than the input is long.
  const Index extra = mode == "reflect" ? std::max<Index>(0, std::max(before, after) + 1 - input.size(2)) : 0;
  const Tensor padded = ops::pad(ops::constant_pad_nd(input, {0, extra}), {before, after}, mode);
  return padded.narrow(2, 0, padded.size(2) - extra);
}

Tensor through(const std::vector<std::function<Tensor(const Tensor&)>>& layers, Tensor hidden) {
  for (const auto& layer : layers) hidden = layer(hidden);
  return hidden;
}

}  // namespace

/// Makes the layers of one half, which are named by their places in it.
class Encodec::Builder {
 public:
  using Layer = Layers::value_type;

  Builder(const Json& config, HubWeights& weights, std::string half)
      : config_(config),
        weights_(weights),
        half_(std::move(half)),
        is_causal_(config.value("use_causal_conv", true)) {}

  Layers encoder(Index code_width) && {
    Index width = config_.value("num_filters", Index{32});
    layers_.push_back(convolution(next_name(), 1, width, config_.value("kernel_size", Index{7})));
    const auto ratios = ratios_in(config_);
    for (auto ratio = ratios.rbegin(); ratio != ratios.rend(); ++ratio, width *= 2) {
      add_residual_blocks(width);
      add_activation();
      layers_.push_back(convolution(next_name(), width, 2 * width, 2 * *ratio, *ratio));
    }
    add_lstm(width);
    return finished(width, code_width);
  }

  Layers decoder(Index code_width) && {
    const auto ratios = ratios_in(config_);
    Index width = config_.value("num_filters", Index{32}) << ratios.size();
    layers_.push_back(convolution(next_name(), code_width, width, config_.value("kernel_size", Index{7})));
    add_lstm(width);
    for (const Index ratio : ratios) {
      add_activation();
      add_upsampling(width, ratio);
      width /= 2;
      add_residual_blocks(width);
    }
    return finished(width, 1);
  }

 private:
  [[nodiscard]] std::string next_name() const { return fmt::format("{}.layers.{}", half_, layers_.size()); }

  Layers finished(Index width, Index outputs) {
    add_activation();
    layers_.push_back(convolution(next_name(), width, outputs, config_.value("last_kernel_size", Index{7})));
    return std::move(layers_);
  }

  /// It is stored as a length and a direction, under the names of either generation of PyTorch.
  Tensor normed_weight(const std::string& name, const Shape& shape) {
    const bool is_old = weights_.has(name + ".conv.weight_g");
    const std::string stem = name + (is_old ? ".conv.weight_" : ".conv.parametrizations.weight.original");
    const Tensor length = weights_.take(stem + (is_old ? "g" : "0"), {shape[0], 1, 1});
    const Tensor direction = weights_.take(stem + (is_old ? "v" : "1"), shape);
    return length * direction / direction.square().sum({1, 2}, /*keepdim=*/true).sqrt();
  }

  Layer convolution(const std::string& name, Index inputs, Index outputs, Index kernel, Index stride = 1,
                    Index dilation = 1) {
    const Tensor weight = normed_weight(name, {outputs, inputs, kernel});
    const Tensor bias = weights_.take(name + ".conv.bias", {outputs});
    const Index padding = (kernel - 1) * dilation + 1 - stride;
    const Index after = is_causal_ ? 0 : padding / 2;
    const std::string mode = config_.value("pad_mode", "reflect");
    return [=](const Tensor& input) {
      const Index to_whole_stride = (stride - input.size(2) % stride) % stride;
      return ops::conv1d(padded_sound(input, padding - after, after + to_whole_stride, mode), weight, bias,
                         stride, Sizes{0}, dilation);
    };
  }

  void add_upsampling(Index width, Index ratio) {
    const Tensor weight = normed_weight(next_name(), {width, width / 2, 2 * ratio});
    const Tensor bias = weights_.take(next_name() + ".conv.bias", {width / 2});
    const double trim = std::clamp(config_.value("trim_right_ratio", 1.0), 0.0, 1.0);
    const Index after = is_causal_ ? nearest_index(std::ceil(static_cast<double>(ratio) * trim)) : ratio / 2;
    layers_.emplace_back([=](const Tensor& input) {
      return ops::conv_transpose1d(input, weight, bias, ratio)
          .narrow(2, ratio - after, input.size(2) * ratio);
    });
  }

  void add_activation() {
    layers_.emplace_back([](const Tensor& input) { return ops::elu(input); });
  }

  void add_residual_blocks(Index width) {
    const Index inner = width / config_.value("compress", Index{2});
    for (Index block = 0, dilation = 1; block < config_.value("num_residual_layers", Index{1}); ++block) {
      const std::string name = next_name();
      const Layer wide = convolution(name + ".block.1", width, inner,
                                     config_.value("residual_kernel_size", Index{3}), 1, dilation);
      const Layer narrow = convolution(name + ".block.3", inner, width, 1);
      const Layer shortcut = config_.value("use_conv_shortcut", true)
                                 ? convolution(name + ".shortcut", width, width, 1)
                                 : nullptr;
      layers_.emplace_back([=](const Tensor& input) {
        return (shortcut ? shortcut(input) : input) + narrow(ops::elu(wide(ops::elu(input))));
      });
      dilation *= config_.value("dilation_growth_rate", Index{2});
    }
  }

  void add_lstm(Index width) {
    const Index count = config_.value("num_lstm_layers", Index{2});
    std::vector<Tensor> values;
    for (Index layer = 0; layer < count; ++layer) {
      for (const std::string part : {"weight_ih", "weight_hh", "bias_ih", "bias_hh"}) {
        values.push_back(
            weights_.take(fmt::format("{}.lstm.{}_l{}", next_name(), part, layer),
                          part.starts_with("bias") ? Shape{4 * width} : Shape{4 * width, width}));
      }
    }
    layers_.emplace_back([=](const Tensor& input) {
      const Tensor rest = ops::zeros({count, input.size(0), width});
      const auto result =
          ops::lstm(input.permute({2, 0, 1}), {rest, rest}, values, /*has_biases=*/true, count, 0,
                    /*train=*/false, /*bidirectional=*/false, /*batch_first=*/false);
      return input + std::get<0>(result).permute({1, 2, 0});
    });
  }

  const Json& config_;
  HubWeights& weights_;
  std::string half_;
  bool is_causal_;
  Layers layers_;
};

EncodecShape EncodecShape::of(const Json& config) {
  if (config.value("audio_channels", 1) != 1 || config.value("normalize", false) ||
      !config.value("chunk_length_s", Json()).is_null() ||
      config.value("norm_type", "weight_norm") != "weight_norm") {
    throw Error("only the mono models with weight norm can be used, such as {}", kEncodec.repository);
  }
  if (const std::string mode = config.value("pad_mode", "reflect"); mode != "reflect" && mode != "constant")
    throw Error("its pad_mode '{}' is neither reflect nor constant", excerpt(mode));
  EncodecShape shape{config.value("sampling_rate", 24000), 1, config.value("codebook_size", 1024),
                     config.value("hidden_size", 128)};
  const auto ratios = ratios_in(config);
  require_range("upsampling_ratios (their count)", static_cast<double>(ratios.size()), 1, 6);
  for (const Index ratio : ratios) {
    require_range("upsampling_ratios", static_cast<double>(ratio), 1, 32);
    shape.hop *= static_cast<int>(ratio);
  }
  require_range("sampling_rate", shape.rate, 1000, 192000);
  require_range("codebook_size", shape.codes, 2, 16384);
  require_range("hidden_size", shape.code_width, 1, 2048);
  require_range("compress", config.value("compress", 2), 1, 64);
  require_range("num_lstm_layers", config.value("num_lstm_layers", 2), 1, 16);
  require_range("num_residual_layers", config.value("num_residual_layers", 1), 0, 8);
  require_range("dilation_growth_rate", config.value("dilation_growth_rate", 2), 1, 4);
  return shape;
}

Encodec::Encodec(const Path& folder, int levels) {
  const Json config = hub_config(folder, kEncodec);
  about_json_file(folder / "config.json", [&] {
    shape_ = EncodecShape::of(config);
    HubWeights weights(folder, "");
    encoder_ = Builder(config, weights, "encoder").encoder(shape_.code_width);
    decoder_ = Builder(config, weights, "decoder").decoder(shape_.code_width);
    quantizer_ = std::make_shared<ResidualQuantizer>(levels, shape_.codes, shape_.code_width);
    for (int level = 0; level < levels; ++level) {
      quantizer_->level(level).codes().copy_(weights.take(
          fmt::format("quantizer.layers.{}.codebook.embed", level), {shape_.codes, shape_.code_width}));
    }
  });
}

Tensor Encodec::encode(const Tensor& samples) const {
  return through(encoder_, samples.unsqueeze(1)).transpose(1, 2);
}

Tensor Encodec::decode(const Tensor& vectors) const {
  return through(decoder_, vectors.transpose(1, 2)).squeeze(1);
}

}  // namespace terpsi::nn

#include "core/nn/t5.hpp"

#include <cmath>

#include "core/base/text.hpp"
#include "core/nn/attention.hpp"
#include "core/nn/settings.hpp"

namespace terpsi::nn TERPSI_BACK_END {

T5Stack::T5Stack(const Path& folder, Half half) : T5Stack(folder, half, hub_config(folder, kT5)) {}

T5Stack::T5Stack(const Path& folder, Half half, const Json& config)
    : tokenizer_(folder), is_decoder_(half == Half::kDecoder) {
  about_json_file(folder / "config.json", [&] {
    // A setting that is left out has `transformers`' default.
    width_ = config.value("d_model", 512);
    heads_ = config.value("num_heads", 8);
    layers_ = config.value("num_layers", 6);
    if (is_decoder_ && config.value("num_decoder_layers", Json()).is_number())
      layers_ = config["num_decoder_layers"];
    buckets_ = config.value("relative_attention_num_buckets", 32);
    farthest_ = config.value("relative_attention_max_distance", 128);
    norm_epsilon_ = config.value("layer_norm_epsilon", 1e-6);
    if (config.value("scale_decoder_outputs", config.value("tie_word_embeddings", true)))
      output_scale_ = 1 / std::sqrt(width_);
    const std::string activation = config.value("feed_forward_proj", "relu");
    is_gated_ = activation == "gated-gelu";
    if (!is_gated_ && activation != "relu")
      throw Error("its activation '{}' is neither relu nor gated-gelu", excerpt(activation));
    require_range("num_layers", layers_, 1, 1024);
    require_range("relative_attention_num_buckets", buckets_, 4, 1024);
    require_range("relative_attention_max_distance", farthest_, buckets_, 1e6);
    if (tokenizer_.size() > config.value("vocab_size", 32128))
      throw Error("its vocab_size is less than the tokenizer's");
    read_weights(folder, config);
  });
}

void T5Stack::read_weights(const Path& folder, const Json& config) {
  HubWeights stored(folder, "");
  const std::string half = is_decoder_ ? "decoder." : "encoder.";
  const auto take = [&](const std::string& prefix, const std::string& layer, const Shape& shape) {
    std::string own_name = layer + "_weight";
    std::ranges::replace(own_name, '.', '_');
    weights_[layer] = register_parameter(own_name, stored.take(prefix + layer + ".weight", shape));
  };
  const Index vocabulary = config.value("vocab_size", 32128);
  const Index inner = static_cast<Index>(heads_) * config.value("d_kv", 64);
  const Index hidden = config.value("d_ff", 2048);
  take("", "shared", {vocabulary, width_});
  if (is_decoder_ && stored.has("lm_head.weight")) take("", "lm_head", {vocabulary, width_});
  take(half, "final_layer_norm", {width_});
  take(half, "block.0.layer.0.SelfAttention.relative_attention_bias", {buckets_, heads_});
  for (int layer = 0; layer < layers_; ++layer) {
    int part = 0;
    const auto named = [&](std::string_view rest) {
      return fmt::format("block.{}.layer.{}.{}", layer, part, rest);
    };
    for (; part < (is_decoder_ ? 2 : 1); ++part) {
      const std::string own = named(part == 0 ? "SelfAttention." : "EncDecAttention.");
      take(half, named("layer_norm"), {width_});
      for (const char* projection : {"q", "k", "v"}) take(half, own + projection, {inner, width_});
      take(half, own + "o", {width_, inner});
    }
    take(half, named("layer_norm"), {width_});
    for (const auto input : split(is_gated_ ? "wi_0 wi_1" : "wi"))
      take(half, named("DenseReluDense.").append(input), {hidden, width_});
    take(half, named("DenseReluDense.wo"), {width_, hidden});
  }
}

/// Near distances have a bucket each, and far ones share buckets that widen in proportion.
Tensor T5Stack::position_bias(Index steps) const {
  const Tensor ahead = ops::arange(steps) - ops::arange(steps).unsqueeze(1);
  const Index count = is_decoder_ ? buckets_ : buckets_ / 2;
  const Index exact = count / 2;
  const Tensor distance = is_decoder_ ? (-ahead).clamp_min(0) : ahead.abs();
  const Tensor widened = (distance.clamp_min(1).to(ops::kFloat) / exact).log() /
                         std::log(farthest_ / static_cast<double>(exact)) * (count - exact);
  Tensor bucket =
      ops::where(distance < exact, distance, (widened.to(ops::kLong) + exact).clamp_max(count - 1));
  if (!is_decoder_) bucket += (ahead > 0) * count;
  const Tensor bias =
      ops::embedding(weights_.at("block.0.layer.0.SelfAttention.relative_attention_bias"), bucket)
          .permute({2, 0, 1});
  return is_decoder_ ? bias.masked_fill(ahead > 0, -1e9) : bias;
}

Tensor T5Stack::encode(const Tensor& numbers) const {
  const Tensor is_padding = (numbers == T5Tokenizer::kPadding).view({numbers.size(0), 1, 1, -1});
  return run(numbers, position_bias(numbers.size(1)) - 1e9 * is_padding, {}, {});
}

Tensor T5Stack::decode(const Tensor& numbers, const Tensor& source, const Tensor& source_bias) const {
  return linear(weights_.contains("lm_head") ? "lm_head" : "shared",
                output_scale_ * run(numbers, position_bias(numbers.size(1)), source, source_bias));
}

Tensor T5Stack::run(const Tensor& numbers, const Tensor& bias, const Tensor& source,
                    const Tensor& source_bias) const {
  Tensor hidden = ops::embedding(weights_.at("shared"), numbers);
  for (int layer = 0; layer < layers_; ++layer) {
    const auto named = [&](int part, std::string_view rest) {
      return fmt::format("block.{}.layer.{}.{}", layer, part, rest);
    };
    Tensor normed = norm(named(0, "layer_norm"), hidden);
    hidden = hidden + attention(named(0, "SelfAttention."), normed, normed, bias);
    if (is_decoder_)
      hidden = hidden + attention(named(1, "EncDecAttention."), norm(named(1, "layer_norm"), hidden), source,
                                  source_bias);
    const int last = is_decoder_ ? 2 : 1;
    const std::string dense = named(last, "DenseReluDense.");
    normed = norm(named(last, "layer_norm"), hidden);
    hidden = hidden + linear(dense + "wo", is_gated_ ? ops::gelu(linear(dense + "wi_0", normed), "tanh") *
                                                           linear(dense + "wi_1", normed)
                                                     : ops::relu(linear(dense + "wi", normed)));
  }
  return norm("final_layer_norm", hidden);
}

Tensor T5Stack::attention(const std::string& layer, const Tensor& normed, const Tensor& source,
                          const Tensor& bias) const {
  const auto heads = [&](const char* part, const Tensor& input) {
    return split_heads(linear(layer + part, input), heads_);
  };
  const Tensor queries = heads("q", normed);
  // T5 does not scale its scores, so this undoes the scaling in attend().
  return linear(layer + "o",
                attend(queries * std::sqrt(queries.size(3)), heads("k", source), heads("v", source), bias));
}

Tensor T5Stack::linear(const std::string& layer, const Tensor& input) const {
  return ops::linear(input, weights_.at(layer));
}

Tensor T5Stack::norm(const std::string& layer, const Tensor& input) const {
  return weights_.at(layer) * input * (input.square().mean(-1, /*keepdim=*/true) + norm_epsilon_).rsqrt();
}

}  // namespace terpsi::nn

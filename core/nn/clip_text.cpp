#include "core/nn/clip_text.hpp"

#include "core/base/text.hpp"
#include "core/nn/attention.hpp"

namespace terpsi::nn TERPSI_BACK_END {

ClipText::ClipText(const Path& folder) : ClipText(folder, hub_config(folder, kClip)) {}

ClipText::ClipText(const Path& folder, const Json& config) : tokenizer_(folder) {
  about_json_file(folder / "config.json", [&] { read_config(config); });
  read_weights(folder);
}

void ClipText::read_config(Json config) {
  if (config.contains("text_config")) config = Json(config["text_config"]);
  // A setting that is left out has `transformers`' default.
  width_ = config.value("hidden_size", 512);
  hidden_ = config.value("intermediate_size", 2048);
  heads_ = config.value("num_attention_heads", 8);
  layers_ = config.value("num_hidden_layers", 12);
  length_ = config.value("max_position_embeddings", 77);
  vocabulary_ = config.value("vocab_size", 49408);
  norm_epsilon_ = config.value("layer_norm_eps", 1e-5);
  const std::string activation = config.value("hidden_act", "quick_gelu");
  has_quick_gelu_ = activation == "quick_gelu";
  if (!has_quick_gelu_ && activation != "gelu")
    throw Error("its activation '{}' is neither quick_gelu nor gelu", excerpt(activation));
  if (heads_ < 1 || width_ < 1 || width_ % heads_ != 0 || length_ < 2 || length_ > 1024)
    throw Error("its sizes are not workable");
  if (tokenizer_.largest_number() >= vocabulary_) throw Error("its vocab_size is less than the tokenizer's");
}

void ClipText::read_weights(const Path& folder) {
  HubWeights stored(folder, "text_model.");
  const auto take = [&](const std::string& name, const Shape& shape) {
    weights_[name] = stored.take(name, shape);
  };
  const auto take_layer = [&](const std::string& layer, const Shape& shape) {
    take(layer + ".weight", shape);
    take(layer + ".bias", {shape[0]});
  };
  take("embeddings.token_embedding.weight", {vocabulary_, width_});
  take("embeddings.position_embedding.weight", {length_, width_});
  take_layer("final_layer_norm", {width_});
  for (int layer = 0; layer < layers_; ++layer) {
    const std::string own = fmt::format("encoder.layers.{}.", layer);
    for (const char* part :
         {"self_attn.q_proj", "self_attn.k_proj", "self_attn.v_proj", "self_attn.out_proj"})
      take_layer(own + part, {width_, width_});
    take_layer(own + "layer_norm1", {width_});
    take_layer(own + "layer_norm2", {width_});
    take_layer(own + "mlp.fc1", {hidden_, width_});
    take_layer(own + "mlp.fc2", {width_, hidden_});
  }
}

ClipText::Encoded ClipText::encode(const std::vector<std::string>& texts) const {
  std::vector<Tensor> rows;
  rows.reserve(texts.size());
  for (const std::string& text : texts)
    rows.push_back(ops::tensor(tokenizer_.encode(text, length_), ops::kLong));
  const Tensor numbers = ops::stack(rows);
  const Tensor causal = -1e9 * (ops::arange(length_) > ops::arange(length_).unsqueeze(1));
  Tensor hidden = ops::embedding(weights_.at("embeddings.token_embedding.weight"), numbers) +
                  weights_.at("embeddings.position_embedding.weight");
  for (int layer = 0; layer < layers_; ++layer) {
    const std::string own = fmt::format("encoder.layers.{}.", layer);
    const Tensor normed = norm(own + "layer_norm1", hidden);
    const auto heads = [&](char part) {
      return split_heads(linear(fmt::format("{}self_attn.{}_proj", own, part), normed), heads_);
    };
    hidden = hidden + linear(own + "self_attn.out_proj", attend(heads('q'), heads('k'), heads('v'), causal));
    const Tensor wide = linear(own + "mlp.fc1", norm(own + "layer_norm2", hidden));
    hidden = hidden +
             linear(own + "mlp.fc2", has_quick_gelu_ ? wide * ops::sigmoid(1.702 * wide) : ops::gelu(wide));
  }
  return {norm("final_layer_norm", hidden), (numbers == tokenizer_.end_mark()).to(ops::kLong).argmax(1)};
}

Tensor ClipText::linear(const std::string& layer, const Tensor& input) const {
  return ops::linear(input, weights_.at(layer + ".weight"), weights_.at(layer + ".bias"));
}

Tensor ClipText::norm(const std::string& layer, const Tensor& input) const {
  return ops::layer_norm(input, width_, weights_.at(layer + ".weight"), weights_.at(layer + ".bias"),
                         norm_epsilon_);
}

}  // namespace terpsi::nn

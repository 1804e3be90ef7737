#include "core/nn/bert_text.hpp"

#include "core/base/text.hpp"

namespace terpsi::nn TERPSI_BACK_END {

BertText::BertText(const Path& folder) {
  const Json config = hub_config(folder, kBert);
  const Index width = width_in(folder);
  Index hidden = 0;
  Index places = 0;
  Index pieces = 0;
  Index types = 0;
  about_json_file(folder / "config.json", [&] {
    hidden = config.at("intermediate_size");
    places = config.at("max_position_embeddings");
    pieces = config.at("vocab_size");
    types = config.value("type_vocab_size", 2);
    heads_ = config.at("num_attention_heads");
    layers_ = config.at("num_hidden_layers");
    norm_epsilon_ = config.value("layer_norm_eps", 1e-12);
    if (const std::string activation = config.value("hidden_act", "gelu"); activation != "gelu")
      throw Error("its activation '{}' is not gelu", excerpt(activation));
    if (heads_ < 1 || width % heads_ != 0 || places < 128 || types < 1 ||
        std::ssize(pieces_in(folder)) > pieces)
      throw Error("its sizes are not workable");
  });
  HubWeights stored(folder, "");
  // A model that was saved with a head for some task has its encoder under this name.
  const std::string prefix = stored.has("embeddings.word_embeddings.weight") ? "" : "bert.";
  const auto take = [&](const std::string& name, const Shape& shape) {
    weights_[name] = stored.take(prefix + name, shape);
  };
  const auto take_layer = [&](const std::string& layer, const Shape& shape) {
    const bool is_old = stored.has(prefix + layer + ".gamma");
    weights_[layer + ".weight"] = stored.take(prefix + layer + (is_old ? ".gamma" : ".weight"), shape);
    weights_[layer + ".bias"] = stored.take(prefix + layer + (is_old ? ".beta" : ".bias"), {shape[0]});
  };
  take("embeddings.word_embeddings.weight", {pieces, width});
  take("embeddings.position_embeddings.weight", {places, width});
  take("embeddings.token_type_embeddings.weight", {types, width});
  take_layer("embeddings.LayerNorm", {width});
  for (int layer = 0; layer < layers_; ++layer) {
    const std::string own = fmt::format("encoder.layer.{}.", layer);
    for (const char* part : {"self.query", "self.key", "self.value", "output.dense"})
      take_layer(own + "attention." + part, {width, width});
    take_layer(own + "attention.output.LayerNorm", {width});
    take_layer(own + "intermediate.dense", {hidden, width});
    take_layer(own + "output.dense", {width, hidden});
    take_layer(own + "output.LayerNorm", {width});
  }
}

std::vector<std::string> BertText::pieces_in(const Path& folder) {
  hub_config(folder, kBert);
  const std::string text = read_text(folder / "vocab.txt");
  const auto lines = split_lines(trim(text, "\n"));
  return {lines.begin(), lines.end()};
}

int BertText::width_in(const Path& folder) {
  const Json config = hub_config(folder, kBert);
  return about_json_file(folder / "config.json", [&] { return config.at("hidden_size").get<int>(); });
}

Tensor BertText::encode(const Tensor& pieces, const Packing& packing) const {
  const auto looked_up_in = [&](const std::string& table, const Tensor& numbers) {
    return ops::embedding(weights_.at("embeddings." + table + "_embeddings.weight"), numbers);
  };
  Tensor hidden =
      norm("embeddings.LayerNorm", looked_up_in("word", pieces) + looked_up_in("position", packing.places()) +
                                       looked_up_in("token_type", ops::zeros({1}, ops::kLong)));
  const Tensor mask = packing.mask_for(packing);
  for (int layer = 0; layer < layers_; ++layer) {
    const std::string own = fmt::format("encoder.layer.{}.", layer);
    const auto heads = [&](const char* part) {
      return split_heads(linear(own + "attention.self." + part, hidden), heads_);
    };
    const Tensor mixed = attend(heads("query"), heads("key"), heads("value"), mask);
    hidden = norm(own + "attention.output.LayerNorm", hidden + linear(own + "attention.output.dense", mixed));
    const Tensor wide = ops::gelu(linear(own + "intermediate.dense", hidden));
    hidden = norm(own + "output.LayerNorm", hidden + linear(own + "output.dense", wide));
  }
  return hidden;
}

Tensor BertText::linear(const std::string& layer, const Tensor& input) const {
  return ops::linear(input, weights_.at(layer + ".weight"), weights_.at(layer + ".bias"));
}

Tensor BertText::norm(const std::string& layer, const Tensor& input) const {
  return ops::layer_norm(input, input.size(-1), weights_.at(layer + ".weight"), weights_.at(layer + ".bias"),
                         norm_epsilon_);
}

}  // namespace terpsi::nn

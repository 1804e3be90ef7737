#include "research/lessons/unimumo/musicgen.hpp"

#include "core/base/text.hpp"
#include "core/nn/encodec.hpp"
#include "research/libtorch/state.hpp"

namespace terpsi::unimumo {

namespace {

void take_musicgen_sizes(const Json& whole, Config& config) {
  const Json& sizes = whole.at("decoder");
  // A setting that is left out has `transformers`' default.
  if (sizes.value("activation_function", "gelu") != "gelu" || sizes.value("scale_embedding", false) ||
      sizes.value("audio_channels", 1) != 1)
    throw Error("only mono models with gelu and unscaled embeddings can be used, such as {}",
                kMusicGen.repository);
  if (const int codes = sizes.value("vocab_size", 2048); codes != config.tokens.codes)
    throw Error("it has {} codes to a level, but the EnCodec has {}", codes, config.tokens.codes);
  config.tokens.levels = sizes.value("num_codebooks", 4);
  config.decoder.width = sizes.value("hidden_size", 1024);
  config.decoder.heads = sizes.value("num_attention_heads", 16);
  config.decoder.hidden = sizes.value("ffn_dim", 4096);
  config.decoder.layers = sizes.value("num_hidden_layers", 24);
  config.decoder.has_aids = false;
}

}  // namespace

Config with_pretrained_sizes(Config config) {
  const PretrainedConfig& folders = config.pretrained;
  if (!folders.encodec.empty()) {
    const Path folder = nn::kEncodec.folder_for(folders.encodec);
    const auto shape = about_json_file(
        folder / "config.json", [&] { return nn::EncodecShape::of(nn::hub_config(folder, nn::kEncodec)); });
    config.tokens = {shape.rate / shape.hop, config.tokens.levels, shape.codes, shape.code_width};
  }
  if (folders.musicgen.empty()) return config;
  if (folders.encodec.empty() || folders.t5.empty())
    throw FileError(folders.musicgen, "MusicGen needs its own tokens and text; also give --encodec and --t5");
  about_json_file(Path(folders.musicgen) / "config.json",
                  [&] { take_musicgen_sizes(nn::hub_config(folders.musicgen, kMusicGen), config); });
  return config;
}

void load_musicgen(Decoder& decoder, const Path& folder) {
  const torch::NoGradGuard no_gradients;
  nn::HubWeights stored(folder, "");
  const nn::NamedTensors own = nn::state_of(decoder);
  const auto fill = [&](const nn::Tensor& tensor, const std::string& name) {
    tensor.copy_(stored.take(name, tensor.sizes().vec()));
  };
  const auto fill_layer = [&](const std::string& own_name, const std::string& name) {
    fill(own.at(own_name + ".weight"), name + ".weight");
    own.at(own_name + ".bias").zero_();
    if (stored.has(name + ".bias")) fill(own.at(own_name + ".bias"), name + ".bias");
  };
  const auto fill_attention = [&](const std::string& own_name, const std::string& name) {
    fill_layer(own_name + ".norm", name + "_layer_norm");
    for (const auto& [own_part, part] : {std::pair(".query", ".q_proj"),
                                         {".key", ".k_proj"},
                                         {".value", ".v_proj"},
                                         {".output", ".out_proj"}})
      fill_layer(own_name + own_part, name + part);
  };
  const std::string trunk = "decoder.model.decoder.";
  if (own.contains("reader.projection.weight")) fill_layer("reader.projection", "enc_to_dec_proj");
  if (stored.has("enc_to_dec_proj.weight")) throw FileError(folder, "it was made for a T5 of another width");
  fill_layer("norm", trunk + "layer_norm");
  for (Index level = 0; level < decoder.levels(); ++level) {
    fill(own.at("music_tables.embeddings")[level], fmt::format("{}embed_tokens.{}.weight", trunk, level));
    fill(own.at("music_tables.heads")[level], fmt::format("decoder.lm_heads.{}.weight", level));
  }
  for (std::size_t layer = 0; layer < decoder.attentions().size(); ++layer) {
    const std::string name = fmt::format("{}layers.{}.", trunk, layer);
    fill_attention(fmt::format("self{}.attention", layer), name + "self_attn");
    fill_attention(fmt::format("cross{}", layer), name + "encoder_attn");
    fill_layer(fmt::format("music{}.norm", layer), name + "final_layer_norm");
    fill_layer(fmt::format("music{}.expand", layer), name + "fc1");
    fill_layer(fmt::format("music{}.contract", layer), name + "fc2");
  }
}

}  // namespace terpsi::unimumo

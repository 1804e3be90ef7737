#include "core/models/tm2d/tm2d.hpp"

#include "core/models/tm2d/model.hpp"

namespace terpsi::tm2d TERPSI_BACK_END {

Tm2d::Tm2d(const ModelSpec& model_spec, const Config& config)
    : TrainableModel(model_spec),
      config_(config),
      tokenizer_(add<Tokenizer>("tokenizer", config.tokenizer)),
      prior_(add<Prior>("prior", config.prior, *tokenizer_, static_cast<int>(model_spec.styles.size()),
                        static_cast<int>(model_spec.words.size()), model_spec.music_features)) {}

Abilities Tm2d::abilities() const {
  if (spec().words.empty()) return {{"music", "style"}, {"motion"}};
  return {{"music", "style", "text"}, {"motion"}, config_.prior.text_words};
}

std::map<std::string, std::vector<std::string>> Tm2d::row_names() const {
  return {{"prior.style_embedding", names_of(spec().styles)}, {"prior.text_encoder.embedding", word_rows()}};
}

int Tm2d::format_version() const {
  return config_.tokenizer.layout == "stage" ? TrainableModel::format_version() : 2;
}

Motion Tm2d::dance(const Conditions& conditions, const Sampling& sampling, Random& random) const {
  const ops::InferenceMode inference;
  SamplingConfig chosen = config_.sampling;
  chosen.temperature = sampling.temperature.value_or(chosen.temperature);
  chosen.text_temperature = sampling.temperature.value_or(chosen.text_temperature);
  chosen.text_guidance = sampling.guidance.value_or(chosen.text_guidance);
  chosen.top_k = sampling.top_k.value_or(chosen.top_k);
  const nn::Tensor tokens =
      prior_->generate(Guide::from({&conditions}, tokenizer_->stride()), chosen, random);
  return tokenizer_->motion_of(decode_in_blocks(tokens).topRows(conditions.frames()),
                               spec().clock.nominal_fps());
}

Matrix Tm2d::decode_in_blocks(const nn::Tensor& tokens) const {
  constexpr Index kBlock = 256;
  const Index stride = tokenizer_->stride();
  const Index reach = tokenizer_->decoder_reach();
  Matrix features;
  for (Index block = 0; block < tokens.size(1); block += kBlock) {
    const Index first = std::max<Index>(0, block - reach);
    const Index frames = std::min(kBlock, tokens.size(1) - block) * stride;
    const Matrix decoded =
        nn::to_array(tokenizer_->decode(tokens.slice(1, first, block + kBlock + reach))[0]).matrix();
    if (block == 0) features.resize(tokens.size(1) * stride, decoded.cols());
    features.middleRows(block * stride, frames) = decoded.middleRows((block - first) * stride, frames);
  }
  return features;
}

Json preset(std::string_view name) {
  return preset_among("tm2d", name, Config{}, paper_config());
}

std::unique_ptr<TrainableModel> create(const ModelSpec& spec) {
  const auto config = spec.config.get<Config>();
  validate(config);
  return std::make_unique<Tm2d>(spec, config);
}

}  // namespace terpsi::tm2d

#include "terpsi/models/tm2d/tm2d.hpp"

#include "../by_split.hpp"
#include "code_sharing.hpp"
#include "terpsi/models/tm2d/prior.hpp"

namespace terpsi::tm2d {
namespace {

/// Draws batches of examples, as tensors, from either split.
class BatchSource {
 public:
  BatchSource(const Corpus& corpus, const Augmentation& augmentation, bool with_untimed)
      : samplers_(corpus, augmentation, with_untimed) {}

  [[nodiscard]] bool has(Split split) const { return !samplers_[split].empty(); }

  /// Motion features, [size, tokens x stride, columns], and their guide.
  std::pair<nn::Tensor, Guide> draw(Split split, int size, int tokens, const Tokenizer& tokenizer,
                                    Random& random) const {
    const int stride = tokenizer.stride();
    std::vector<Example> examples(size);
    std::vector<nn::Tensor> features;
    std::vector<const Conditions*> conditions;
    for (Example& example : examples) {
      example = samplers_[split].sample(static_cast<long>(tokens) * stride, random);
      features.push_back(nn::to_tensor(tokenizer.features_of(example.motion)));
      conditions.push_back(&example.conditions);
    }
    return {torch::stack(features), Guide::from(conditions, stride)};
  }

 private:
  BySplit<ExampleSampler> samplers_;
};

class Tm2d : public TrainableModel {
 public:
  Tm2d(const ModelSpec& model_spec, const Config& config)
      : TrainableModel(model_spec),
        config_(config),
        tokenizer_(add<Tokenizer>("tokenizer", config.tokenizer)),
        prior_(add<Prior>("prior", config.prior, *tokenizer_, static_cast<int>(model_spec.styles.size()),
                          static_cast<int>(model_spec.words.size()), model_spec.music_features)) {}

  [[nodiscard]] Abilities abilities() const override {
    if (spec().words.empty()) return {{"music", "style"}, {"motion"}};
    return {{"music", "style", "text"}, {"motion"}, config_.prior.text_words};
  }

  [[nodiscard]] std::map<std::string, std::vector<std::string>> row_names() const override {
    return {{"prior.style_embedding", names_of(spec().styles)},
            {"prior.text_encoder.embedding", word_rows()}};
  }

  [[nodiscard]] bool dances_step_by_step() const override { return true; }

  [[nodiscard]] int format_version() const override {
    return config_.tokenizer.layout == "stage" ? TrainableModel::format_version() : 2;
  }

  [[nodiscard]] Motion dance(const Conditions& conditions, const Sampling& sampling,
                             Random& random) const override {
    const torch::InferenceMode inference;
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

  std::vector<nn::Stage> stages(const Corpus& corpus) override {
    if (!reads_music_of(corpus) || (!spec().words.empty() && spec().words != vocabulary_of(corpus)))
      throw Error("the corpus has other words or music features than the model");
    Augmentation augmentation = config_.augmentation;
    const BatchSource any_motion(corpus, augmentation, /*with_untimed=*/true);
    if (spec().words.empty()) augmentation.prompted = 0;
    const BatchSource dances(corpus, augmentation, /*with_untimed=*/false);
    if (!dances.has(Split::kTraining)) throw Error("the corpus has no dance to train on");
    const auto normalise = [=, this](Random& random) {
      tokenizer_->fit_normalisation(any_motion.draw(Split::kTraining, 200, 32, *tokenizer_, random).first);
    };
    const auto reconstruction = [=, this](Split split, Random& random) -> nn::Losses {
      if (!any_motion.has(split)) return {};
      return tokenizer_->losses(
          any_motion
              .draw(split, config_.tokenizer.batch, config_.tokenizer.example_tokens, *tokenizer_, random)
              .first);
    };
    const auto prediction = [=, this](Split split, Random& random) -> nn::Losses {
      if (!dances.has(split)) return {};
      const auto [features, guide] =
          dances.draw(split, config_.prior.batch, config_.prior.example_tokens, *tokenizer_, random);
      return prior_->losses(tokenizer_->encode(features), guide);
    };
    const auto code_sharing = [this, &corpus] { return measure_code_sharing(*tokenizer_, corpus); };
    return {{"tokenizer", config_.tokenizer.schedule, normalise, reconstruction, code_sharing},
            {"prior", config_.prior.schedule, {}, prediction}};
  }

 private:
  /// Blocks overlap by the decoder's whole reach, so they join without a seam.
  [[nodiscard]] Matrix decode_in_blocks(const nn::Tensor& tokens) const {
    constexpr long kBlock = 256;
    const long stride = tokenizer_->stride();
    const long reach = tokenizer_->decoder_reach();
    Matrix features;
    for (long block = 0; block < tokens.size(1); block += kBlock) {
      const long first = std::max(0L, block - reach);
      const long frames = std::min(kBlock, tokens.size(1) - block) * stride;
      const Matrix decoded =
          nn::to_array(tokenizer_->decode(tokens.slice(1, first, block + kBlock + reach))[0]).matrix();
      if (block == 0) features.resize(tokens.size(1) * stride, decoded.cols());
      features.middleRows(block * stride, frames) = decoded.middleRows((block - first) * stride, frames);
    }
    return features;
  }

  Config config_;
  std::shared_ptr<Tokenizer> tokenizer_;
  std::shared_ptr<Prior> prior_;
};

}  // namespace

Json preset(std::string_view name) {
  return preset_among("tm2d", name, Config{}, paper_config());
}

std::unique_ptr<TrainableModel> create(const ModelSpec& spec) {
  const auto config = spec.config.get<Config>();
  validate(config);
  return std::make_unique<Tm2d>(spec, config);
}

}  // namespace terpsi::tm2d

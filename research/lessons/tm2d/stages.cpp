#include "core/models/tm2d/model.hpp"
#include "research/lessons/by_split.hpp"
#include "research/lessons/stage.hpp"
#include "research/lessons/tm2d/code_sharing.hpp"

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
      example = samplers_[split].sample(static_cast<Index>(tokens) * stride, random);
      features.push_back(nn::to_tensor(tokenizer.features_of(example.motion)));
      conditions.push_back(&example.conditions);
    }
    return {torch::stack(features), Guide::from(conditions, stride)};
  }

 private:
  BySplit<ExampleSampler> samplers_;
};

}  // namespace

std::vector<nn::Stage> Tm2d::stages(const Corpus& corpus) {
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
        any_motion.draw(split, config_.tokenizer.batch, config_.tokenizer.example_tokens, *tokenizer_, random)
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

}  // namespace terpsi::tm2d

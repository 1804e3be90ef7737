#include "core/models/judges/text_evaluator.hpp"
#include "research/lessons/stage.hpp"

namespace terpsi::judges {

using nn::Tensor;

namespace {

using metrics::JointTrack;

struct CaptionedBatch {
  std::vector<Matrix> motions;
  std::vector<std::vector<int>> texts;
  std::vector<std::string> meanings;  ///< Equal for pairs that share a caption.
};

/// Draws captioned actions, in training cut, stretched and set between rests.
class PairSource {
 public:
  PairSource(const Corpus& corpus, Split split, double word_noise)
      : is_training_(split == Split::kTraining),
        wording_(corpus, !is_training_, is_training_ ? word_noise : 0) {
    std::map<std::string, int> takes;
    for (const Action& action : corpus.actions) {
      if (action.held_out == is_training_) continue;
      actions_.push_back(&action);
      tracks_.push_back(metrics::at_rate({joint_positions(action.whole()), action.motion.fps}, kEvaluatorFps)
                            .part(0, kMostFrames));
      ++takes[plain_text(action.captions.front())];
    }
    // Or walking would fill every batch.
    for (const Action* action : actions_)
      weights_.push_back(std::pow(takes[plain_text(action->captions.front())], -0.7));
  }

  [[nodiscard]] bool empty() const { return wording_.empty(); }

  [[nodiscard]] CaptionedBatch draw(int count, Random& random) const {
    CaptionedBatch batch;
    for (int pair = 0; pair < count; ++pair) {
      const int index = random.weighted(weights_);
      const bool is_mirrored = random.chance(0.5);
      const JointTrack track = is_training_ ? varied(tracks_[index], random) : tracks_[index];
      const std::string& caption = actions_[index]->captions.front();
      batch.motions.push_back(evaluator_features(is_mirrored ? metrics::mirrored(track) : track));
      batch.texts.push_back(wording_.words_for(*actions_[index], is_mirrored, random));
      batch.meanings.push_back(is_mirrored ? mirrored_text(caption) : plain_text(caption));
    }
    return batch;
  }

 private:
  static JointTrack varied(const JointTrack& track, Random& random) {
    // Past its ends a track holds its pose.
    const auto margin = [&] {
      return random.chance(0.3) ? random.uniform(0, kEvaluatorFps)
                                : -random.uniform(0, 0.15 * static_cast<double>(track.frames()));
    };
    const double first = -margin();
    const double length = static_cast<double>(track.frames()) + margin() - first;
    const double pace = std::exp(random.uniform(-0.25, 0.25));
    const Matrix positions =
        sample_rows(track.positions, steps(first, pace, std::max<Index>(2, nearest_index(length / pace))));
    return {positions * static_cast<float>(random.uniform(0.9, 1.1)), track.fps};
  }

  bool is_training_;
  ActionSampler wording_;
  std::vector<const Action*> actions_;
  std::vector<JointTrack> tracks_;
  std::vector<double> weights_;
};

/// Each text picks its motion from the batch and each motion its text. Pairs that mean the same are no
/// rivals.
nn::Losses matching_losses(const TwinEncoders& encoders, double temperature, const CaptionedBatch& batch) {
  const Index count = std::ssize(batch.texts);
  const Tensor is_twin = nn::to_tensor(Matrix(Matrix::NullaryExpr(count, count, [&](Index one, Index other) {
                           return one != other && (batch.meanings[one] == batch.meanings[other] ||
                                                   batch.texts[one] == batch.texts[other])
                                      ? 1.0F
                                      : 0.0F;
                         }))) > 0;
  const Tensor logits =
      (torch::matmul(encoders.of_texts(batch.texts), encoders.of_motions(batch.motions).t()) / temperature)
          .masked_fill(is_twin, -1e4);
  const Tensor is_found = logits.argmax(1) == torch::arange(count);
  return {-(logits.log_softmax(0) + logits.log_softmax(1)).diagonal().mean() / 2,
          {{"found_first", is_found.to(torch::kFloat).mean().item<double>()}}};
}

}  // namespace

std::vector<nn::Stage> Evaluator::stages(const Corpus& corpus) {
  if (spec().words != vocabulary_of(corpus)) throw Error("the corpus has other words than the model");
  const auto training = std::make_shared<PairSource>(corpus, Split::kTraining, config_.word_noise);
  const auto held_out = std::make_shared<PairSource>(corpus, Split::kHeldOut, 0);
  const auto losses = [=, this](Split split, Random& random) {
    const PairSource& source = split == Split::kTraining ? *training : *held_out;
    return source.empty()
               ? nn::Losses()
               : matching_losses(*encoders_, config_.temperature, source.draw(config_.batch, random));
  };
  return {{"evaluator", config_.schedule, {}, losses}};
}

}  // namespace terpsi::judges

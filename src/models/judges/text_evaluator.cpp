#include "judge.hpp"
#include "terpsi/corpus/action_sampler.hpp"
#include "terpsi/corpus/words.hpp"
#include "terpsi/metrics/text_motion.hpp"
#include "terpsi/models/judges/config.hpp"
#include "terpsi/nn/text_encoder.hpp"

namespace terpsi::judges {
namespace {

using metrics::JointTrack;
using nn::Tensor;

constexpr int kEvaluatorFps = 20;
constexpr long kMostFrames = 196;
constexpr long kFramesPerStep = 4;
constexpr long kBodyJoints = kLeftHand;  // HumanML3D has no hands
constexpr int kFrameFeatures = 6 * kBodyJoints + 3;

/// A row for each frame but the last, about the root and facing front: positions, steps, the turn, and the
/// heights of the root and the lowest joint above the clip's floor.
Matrix evaluator_features(const JointTrack& track) {
  const Curve lowest = metrics::lowest_along(track, 1);
  const auto floor = static_cast<float>(quantile(lowest, 0.1));
  Matrix rows(track.frames() - 1, kFrameFeatures);
  for (long frame = 0; frame < rows.rows(); ++frame) {
    const JointTrack pair = metrics::seen_from(track.part(frame, 2), 0);
    const auto poses = pair.positions.leftCols(3 * kBodyJoints);
    rows.row(frame) << 3 * poses.row(0), (20 * (poses.row(1) - poses.row(0))).array().tanh(),
        std::tanh(5 * metrics::heading_at(pair, 1)) * 4, 6 * (track.at(frame, kPelvis).y() - floor - 0.85F),
        20 * std::min(0.3F, lowest[frame] - floor);
  }
  return rows;
}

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
        sample_rows(track.positions, steps(first, pace, std::max(2L, std::lround(length / pace))));
    return {positions * static_cast<float>(random.uniform(0.9, 1.1)), track.fps};
  }

  bool is_training_;
  ActionSampler wording_;
  std::vector<const Action*> actions_;
  std::vector<JointTrack> tracks_;
  std::vector<double> weights_;
};

/// Both give [count, embedding], each row of unit length.
class TwinEncoders : public nn::Block {
 public:
  TwinEncoders(const EvaluatorConfig& config, int vocabulary)
      : dropout_(config.dropout),
        frames_(add<nn::Linear>("frames", kFrameFeatures, config.width, nn::Linear::Options{2, 2})),
        steps_(add<nn::Linear>("steps", config.width, config.width, nn::Linear::Options{4, 2})),
        norm_(add<nn::LayerNorm>("norm", config.width)),
        motion_output_(add<nn::Linear>("motion_output", 2 * config.width, config.embedding)),
        text_(add<nn::TextEncoder>("text", vocabulary, config.text_words,
                                   nn::TransformerShape{.width = config.width,
                                                        .heads = 4,
                                                        .hidden = config.width,
                                                        .layers = config.text_layers,
                                                        .dropout = config.dropout})),
        text_output_(add<nn::Linear>("text_output", config.width, config.embedding)) {
    for (int layer = 0; layer < config.layers; ++layer)
      layers_.push_back(add<nn::Linear>(fmt::format("layer{}", layer), config.width, config.width,
                                        nn::Linear::Options{3, 1, 0.5}));
  }

  [[nodiscard]] Tensor of_texts(const std::vector<std::vector<int>>& texts) const {
    return unit_rows(text_output_->forward(text_->forward(texts).summary));
  }

  /// The motions are run as one sequence, with margins as wide as the layers reach, so none is padded out.
  [[nodiscard]] Tensor of_motions(const std::vector<Matrix>& motions) const {
    const long margin = 1 + std::ssize(layers_);
    std::vector<Tensor> pieces;
    std::vector<long> lengths;
    for (const Matrix& motion : motions) {
      lengths.push_back((motion.rows() + kFramesPerStep - 1) / kFramesPerStep + 2 * margin);
      pieces.push_back(nn::to_tensor(sample_rows(
          motion, steps(static_cast<double>(-margin * kFramesPerStep), 1, lengths.back() * kFramesPerStep))));
    }
    Tensor hidden = steps_->forward(activated(frames_->forward(torch::cat(pieces).unsqueeze(0))));
    for (const auto& layer : layers_) hidden = hidden + layer->forward(activated(hidden));
    std::vector<Tensor> pooled;
    for (const Tensor& piece : torch::relu(norm_->forward(hidden))[0].split_with_sizes(lengths)) {
      const Tensor own = piece.slice(0, margin, -margin);
      pooled.push_back(torch::cat({own.mean(0), own.amax(0)}));
    }
    return unit_rows(motion_output_->forward(torch::dropout(torch::stack(pooled), dropout_, is_training())));
  }

 private:
  static Tensor unit_rows(const Tensor& rows) { return rows / (rows.square().sum(1, true) + 1e-8).sqrt(); }
  [[nodiscard]] Tensor activated(const Tensor& input) const {
    return torch::dropout(torch::relu(input), dropout_, is_training());
  }

  double dropout_;
  std::shared_ptr<nn::Linear> frames_, steps_;
  std::vector<std::shared_ptr<nn::Linear>> layers_;
  std::shared_ptr<nn::LayerNorm> norm_;
  std::shared_ptr<nn::Linear> motion_output_;
  std::shared_ptr<nn::TextEncoder> text_;
  std::shared_ptr<nn::Linear> text_output_;
};

class Evaluator : public Judge, public metrics::TextEvaluator {
 public:
  Evaluator(const ModelSpec& model_spec, const EvaluatorConfig& config)
      : Judge(model_spec),
        config_(config),
        vocabulary_(model_spec.words),
        encoders_(add<TwinEncoders>("evaluator", config, vocabulary_.size())) {}

  [[nodiscard]] Abilities abilities() const override {
    return {{"text", "seed motion"}, {"scores"}, config_.text_words};
  }

  [[nodiscard]] std::map<std::string, std::vector<std::string>> row_names() const override {
    return {{"evaluator.text.embedding", word_rows()}};
  }

  [[nodiscard]] std::optional<Eigen::VectorXd> embed_text(std::string_view text) const override {
    const torch::InferenceMode inference;
    const auto words = vocabulary_.read(text).words;
    return words.empty() ? std::nullopt : std::optional(vector_of(encoders_->of_texts({words})));
  }

  [[nodiscard]] Eigen::VectorXd embed_motion(const JointTrack& track) const override {
    const torch::InferenceMode inference;
    const JointTrack sampled = metrics::at_rate(track, kEvaluatorFps).part(0, kMostFrames);
    if (sampled.frames() < 2) throw Error("it is too short to embed");
    return vector_of(encoders_->of_motions({evaluator_features(sampled)}));
  }

  std::vector<nn::Stage> stages(const Corpus& corpus) override {
    if (spec().words != vocabulary_of(corpus)) throw Error("the corpus has other words than the model");
    const auto training = std::make_shared<PairSource>(corpus, Split::kTraining, config_.word_noise);
    const auto held_out = std::make_shared<PairSource>(corpus, Split::kHeldOut, 0);
    const auto losses = [=, this](Split split, Random& random) {
      const PairSource& source = split == Split::kTraining ? *training : *held_out;
      return source.empty() ? nn::Losses() : losses_on(source.draw(config_.batch, random));
    };
    return {{"evaluator", config_.schedule, {}, losses}};
  }

 private:
  static Eigen::VectorXd vector_of(const Tensor& row) {
    return nn::to_array(row).matrix().transpose().cast<double>();
  }

  /// Each text picks its motion from the batch and each motion its text. Pairs that mean the same are no
  /// rivals.
  [[nodiscard]] nn::Losses losses_on(const CaptionedBatch& batch) const {
    const long count = std::ssize(batch.texts);
    const Tensor is_twin = nn::to_tensor(Matrix(Matrix::NullaryExpr(count, count, [&](long one, long other) {
                             return one != other && (batch.meanings[one] == batch.meanings[other] ||
                                                     batch.texts[one] == batch.texts[other])
                                        ? 1.0F
                                        : 0.0F;
                           }))) > 0;
    const Tensor logits =
        (torch::matmul(encoders_->of_texts(batch.texts), encoders_->of_motions(batch.motions).t()) /
         config_.temperature)
            .masked_fill(is_twin, -1e4);
    const Tensor is_found = logits.argmax(1) == torch::arange(count);
    return {-(logits.log_softmax(0) + logits.log_softmax(1)).diagonal().mean() / 2,
            {{"found_first", is_found.to(torch::kFloat).mean().item<double>()}}};
  }

  EvaluatorConfig config_;
  Vocabulary vocabulary_;
  std::shared_ptr<TwinEncoders> encoders_;
};

}  // namespace

Json evaluator_preset(std::string_view name) {
  return small_preset(name, EvaluatorConfig{});
}

std::unique_ptr<TrainableModel> create_evaluator(const ModelSpec& spec) {
  const auto config = spec.config.get<EvaluatorConfig>();
  if (spec.words.empty()) throw Error("a text evaluator needs a corpus with captions to train on");
  nn::require_range("width", config.width, 4, 2048);
  if (config.width % 4 != 0) throw Error("the setting 'width' must be a multiple of 4");
  nn::require_range("layers", config.layers, 0, 24);
  nn::require_range("text_layers", config.text_layers, 0, 24);
  nn::require_range("text_words", config.text_words, 1, 1024);
  nn::require_range("embedding", config.embedding, 2, 2048);
  nn::require_range("temperature", config.temperature, 0.01, 10);
  nn::require_range("dropout", config.dropout, 0, 0.9);
  nn::require_range("word_noise", config.word_noise, 0, 1);
  nn::require_range("batch", config.batch, 2, 4096);
  nn::require_workable("evaluator", config.schedule);
  return std::make_unique<Evaluator>(
      ModelSpec{spec.name, spec.config, {Clock::Unit::kSeconds, kEvaluatorFps}, {}, spec.words}, config);
}

}  // namespace terpsi::judges

#include "core/models/judges/text_evaluator.hpp"

namespace terpsi::judges TERPSI_BACK_END {
namespace {

using metrics::JointTrack;
using nn::Tensor;

constexpr Index kFramesPerStep = 4;
constexpr Index kBodyJoints = kLeftHand;  // HumanML3D has no hands
constexpr int kFrameFeatures = 6 * kBodyJoints + 3;

}  // namespace

Matrix evaluator_features(const JointTrack& track) {
  const Curve lowest = metrics::lowest_along(track, 1);
  const auto floor = static_cast<float>(quantile(lowest, 0.1));
  Matrix rows(track.frames() - 1, kFrameFeatures);
  for (Index frame = 0; frame < rows.rows(); ++frame) {
    const JointTrack pair = metrics::seen_from(track.part(frame, 2), 0);
    const auto poses = pair.positions.leftCols(3 * kBodyJoints);
    rows.row(frame) << 3 * poses.row(0), (20 * (poses.row(1) - poses.row(0))).array().tanh(),
        std::tanh(5 * metrics::heading_at(pair, 1)) * 4, 6 * (track.at(frame, kPelvis).y() - floor - 0.85F),
        20 * std::min(0.3F, lowest[frame] - floor);
  }
  return rows;
}

TwinEncoders::TwinEncoders(const EvaluatorConfig& config, int vocabulary)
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

Tensor TwinEncoders::of_texts(const std::vector<std::vector<int>>& texts) const {
  return unit_rows(text_output_->forward(text_->forward(texts).summary));
}

Tensor TwinEncoders::of_motions(const std::vector<Matrix>& motions) const {
  const Index margin = 1 + std::ssize(layers_);
  std::vector<Tensor> pieces;
  std::vector<Index> lengths;
  for (const Matrix& motion : motions) {
    lengths.push_back((motion.rows() + kFramesPerStep - 1) / kFramesPerStep + 2 * margin);
    pieces.push_back(nn::to_tensor(sample_rows(
        motion, steps(static_cast<double>(-margin * kFramesPerStep), 1, lengths.back() * kFramesPerStep))));
  }
  Tensor hidden = steps_->forward(activated(frames_->forward(ops::cat(pieces).unsqueeze(0))));
  for (const auto& layer : layers_) hidden = hidden + layer->forward(activated(hidden));
  std::vector<Tensor> pooled;
  for (const Tensor& piece : ops::relu(norm_->forward(hidden))[0].split_with_sizes(lengths)) {
    const Tensor own = piece.slice(0, margin, -margin);
    pooled.push_back(ops::cat({own.mean(0), own.amax(0)}));
  }
  return unit_rows(motion_output_->forward(ops::dropout(ops::stack(pooled), dropout_, is_training())));
}

Tensor TwinEncoders::activated(const Tensor& input) const {
  return ops::dropout(ops::relu(input), dropout_, is_training());
}

Evaluator::Evaluator(const ModelSpec& model_spec, const EvaluatorConfig& config)
    : Judge(model_spec),
      config_(config),
      vocabulary_(model_spec.words),
      encoders_(add<TwinEncoders>("evaluator", config, vocabulary_.size())) {}

Abilities Evaluator::abilities() const {
  return {{"text", "seed motion"}, {"scores"}, config_.text_words};
}

std::map<std::string, std::vector<std::string>> Evaluator::row_names() const {
  return {{"evaluator.text.embedding", word_rows()}};
}

std::optional<Eigen::VectorXd> Evaluator::embed_text(std::string_view text) const {
  const ops::InferenceMode inference;
  const auto words = vocabulary_.read(text).words;
  return words.empty() ? std::nullopt : std::optional(vector_of(encoders_->of_texts({words})));
}

Eigen::VectorXd Evaluator::embed_motion(const JointTrack& track) const {
  const ops::InferenceMode inference;
  const JointTrack sampled = metrics::at_rate(track, kEvaluatorFps).part(0, kMostFrames);
  if (sampled.frames() < 2) throw Error("it is too short to embed");
  return vector_of(encoders_->of_motions({evaluator_features(sampled)}));
}

Eigen::VectorXd Evaluator::vector_of(const Tensor& row) {
  return nn::to_array(row).matrix().transpose().cast<double>();
}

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

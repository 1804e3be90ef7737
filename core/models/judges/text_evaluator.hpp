#pragma once

#include "core/models/judges/config.hpp"
#include "core/models/judges/judge.hpp"
#include "core/nn/text_encoder.hpp"
#include "core/text/words.hpp"

namespace terpsi::judges TERPSI_BACK_END {

inline constexpr int kEvaluatorFps = 20;
inline constexpr Index kMostFrames = 196;

/// A row for each frame but the last, about the root and facing front: positions, steps, the turn, and the
/// heights of the root and the lowest joint above the clip's floor.
Matrix evaluator_features(const metrics::JointTrack& track);

/// Both give [count, embedding], each row of unit length.
class TwinEncoders : public nn::Block {
 public:
  TwinEncoders(const EvaluatorConfig& config, int vocabulary);

  [[nodiscard]] nn::Tensor of_texts(const std::vector<std::vector<int>>& texts) const;

  /// The motions are run as one sequence, with margins as wide as the layers reach, so none is padded out.
  [[nodiscard]] nn::Tensor of_motions(const std::vector<Matrix>& motions) const;

 private:
  static nn::Tensor unit_rows(const nn::Tensor& rows) {
    return rows / (rows.square().sum(1, true) + 1e-8).sqrt();
  }
  [[nodiscard]] nn::Tensor activated(const nn::Tensor& input) const;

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
  Evaluator(const ModelSpec& model_spec, const EvaluatorConfig& config);

  [[nodiscard]] Abilities abilities() const override;

  [[nodiscard]] std::map<std::string, std::vector<std::string>> row_names() const override;

  [[nodiscard]] std::optional<Eigen::VectorXd> embed_text(std::string_view text) const override;

  [[nodiscard]] Eigen::VectorXd embed_motion(const metrics::JointTrack& track) const override;

#if TERPSI_TRAINS
  std::vector<nn::Stage> stages(const Corpus& corpus) override;
#endif

 private:
  static Eigen::VectorXd vector_of(const nn::Tensor& row);

  EvaluatorConfig config_;
  Vocabulary vocabulary_;
  std::shared_ptr<TwinEncoders> encoders_;
};

}  // namespace terpsi::judges

#pragma once

#include "core/models/judges/config.hpp"
#include "core/models/judges/judge.hpp"

namespace terpsi::judges TERPSI_BACK_END {

inline constexpr Index kPast = metrics::MotionPredictor::kPastFrames;
inline constexpr Index kFuture = metrics::MotionPredictor::kFutureFrames;
inline constexpr int kPoseValues = 3 * kJointCount;

/// Encodes the past once, and decodes a path from it for each of a fixed set of learned codes.
class GuessNetwork : public nn::Block {
 public:
  explicit GuessNetwork(const PredictorConfig& config);

  /// `past` is [batch, kPast, 72] and `chosen` [batch, guesses]. Gives [batch, guesses, waves, 72], in
  /// metres.
  [[nodiscard]] nn::Tensor amplitudes(const nn::Tensor& past, const nn::Tensor& chosen) const;

  /// [..., waves, 72] to [..., kFuture, 72] about the last pose, and back as nearly as can be.
  [[nodiscard]] nn::Tensor path_of(const nn::Tensor& amplitudes) const {
    return ops::matmul(waves_, amplitudes);
  }
  [[nodiscard]] nn::Tensor amplitudes_of(const nn::Tensor& path) const;

 private:
  static constexpr std::array<Index, 6> kLags = {1, 3, 6, 10, 16, kPast - 1};
  static constexpr int kInputs = kPoseValues * (1 + kLags.size());

  double dropout_;
  std::shared_ptr<nn::Linear> input_, trend_, context_;
  std::vector<std::shared_ptr<nn::FeedForward>> encoder_;
  std::shared_ptr<nn::FeedForward> decoder_;
  std::shared_ptr<nn::Linear> output_;
  nn::Tensor codes_, waves_;
};

class Predictor : public Judge, public metrics::MotionPredictor {
 public:
  Predictor(const ModelSpec& model_spec, const PredictorConfig& config);

  [[nodiscard]] Abilities abilities() const override { return {{"seed motion"}, {"scores"}}; }

  [[nodiscard]] std::vector<Matrix> guesses(const Matrix& past) const override;

#if TERPSI_TRAINS
  std::vector<nn::Stage> stages(const Corpus& corpus) override;
#endif

 private:
  [[nodiscard]] nn::Tensor all_guesses(Index batch) const;

  [[nodiscard]] nn::Losses losses_on(const nn::Tensor& windows, const nn::Tensor& rivals) const;

  PredictorConfig config_;
  std::shared_ptr<GuessNetwork> network_;
};

}  // namespace terpsi::judges

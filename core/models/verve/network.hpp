#pragma once

#include "core/base/random.hpp"
#include "core/models/verve/flow.hpp"
#include "core/nn/text_encoder.hpp"
#include "core/plan/step_cues.hpp"

namespace terpsi {
struct Example;
}  // namespace terpsi

namespace terpsi::verve TERPSI_BACK_END {

/// From the steps so far and the cues, the expected next code and how sure that is; and a Flow for the rest.
/// The cues come in after the memory, so that guidance needs no second pass through it.
class Network : public nn::Block {
 public:
  /// `words` is the size of the vocabulary, and may be 0.
  Network(const Config& config, int styles, int words);

  /// `examples` are of one length.
  [[nodiscard]] nn::Losses losses(const StepCodec& codec, const std::vector<Example>& examples,
                                  Random& random) const;

  /// The tracks of as many steps as cover the conditions, setting off from standing.
  [[nodiscard]] Matrix generate(const StepCodec& codec, const Conditions& conditions,
                                const SamplingConfig& sampling, Random& random) const;

 private:
  class Generation;
  static constexpr Index kHeightTrack = 3;

  /// Each is [..., columns].
  struct Forecast {
    nn::Tensor mean;       ///< The expected code.
    nn::Tensor log_scale;  ///< Of the remainder, over the codec's own deviations.
    nn::Tensor hidden;
  };

  /// [batch, steps, width]. `slips` is [batch, steps, 1].
  [[nodiscard]] nn::Tensor recall(const nn::Tensor& history, const nn::Tensor& cues, const nn::Tensor& slips,
                                  nn::Transformer::State& state) const;
  [[nodiscard]] nn::Tensor embed_cues(const nn::Tensor& cues, const nn::Tensor& styles) const;
  /// [texts, width].
  [[nodiscard]] nn::Tensor read(const std::vector<std::vector<int>>& texts) const;
  /// What the texts from read() ask for at the moments of their Direction::cues_at().
  [[nodiscard]] nn::Tensor sketch(const nn::Tensor& texts, const nn::Tensor& direction_cues) const;
  /// `echoes` is [..., StepTrail::kEchoes, code width].
  [[nodiscard]] Forecast forecast(const nn::Tensor& input, const nn::Tensor& echoes) const;
  [[nodiscard]] nn::Tensor context_of(const nn::Tensor& hidden, const nn::Tensor& mean) const;

  struct Script {
    nn::Tensor rows;    ///< Of the steps within directions, among all steps of the batch.
    nn::Tensor sketch;  ///< For each of those.
  };
  [[nodiscard]] Script script_of(const std::vector<Example>& examples, Index frames, Random& random) const;

  NetworkConfig config_;
  std::shared_ptr<nn::Linear> history_input_, recall_input_, cue_input_, output_, mean_input_;
  std::shared_ptr<nn::Transformer> memory_;
  nn::Tensor style_embedding_;  // row 0 is for any style
  std::shared_ptr<LayerStack> trunk_;
  std::shared_ptr<nn::LayerNorm> norm_;
  std::shared_ptr<Flow> flow_;
  std::shared_ptr<nn::TextEncoder> text_encoder_;  // null, like the rest, in a model without words
  std::shared_ptr<nn::Linear> text_input_, direction_input_, sketch_output_;
  std::shared_ptr<LayerStack> sketch_;
};

/// [code width]: the deviation of each number of a code.
nn::Tensor code_sizes(const StepCodec& codec);

}  // namespace terpsi::verve

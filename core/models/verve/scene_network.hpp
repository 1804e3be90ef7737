#pragma once

#include "core/models/actor.hpp"
#include "core/models/verve/reader.hpp"
#include "core/plan/scene_tracks.hpp"

namespace terpsi::verve TERPSI_BACK_END {

/// A diffusion transformer that makes a whole Scene at once. Each of its steps attends to the word pieces.
class SceneNetwork : public nn::Block {
 public:
  /// `reading_width` is Reader::width(), and `tracks` StepCodec::tracks().
  SceneNetwork(const ActorConfig& config, int reading_width, int tracks);

  [[nodiscard]] nn::Losses losses(const Reader& reader, const StepCodec& codec,
                                  const std::vector<Scene>& scenes, Random& random) const;

  [[nodiscard]] ActionSketch sketch(const Reader& reader, const std::string& text) const;
  /// As scene_tracks() gives them.
  [[nodiscard]] Matrix generate(const Reader& reader, const ActionOrder& order, const ActingConfig& acting,
                                Random& random) const;

 private:
  static constexpr Index kSpans = kSpanNames.size();
  /// The noise under which nothing of a scene can be seen. A held pose shows through much, being in every
  /// frame.
  static constexpr double kMostNoise = 70;

  struct Layer {
    nn::Tensor neighbours;  // [2, width]: how much of the step before and of the next each channel takes
    std::shared_ptr<nn::Attention> own, words;
    std::shared_ptr<nn::FeedForward> feed_forward;
  };
  /// What stays the same while a batch of scenes is denoised. Sequences are as `steps` packs them.
  struct Setting {
    nn::Packing steps;
    nn::Tensor cues, has_previous, has_next, own_bias, word_bias;
    nn::Tensor gist;  ///< [scenes, text width].
    std::vector<nn::Memory> words;
  };

  [[nodiscard]] Setting setting_for(const Reader& reader, const std::vector<Pieces>& texts,
                                    const std::vector<Index>& lengths, const std::vector<Span>& spans) const;
  /// The likeliest tracks, [rows, length, frames of a step x tracks], from those with noise of `deviations`,
  /// [scenes, 1].
  [[nodiscard]] nn::Tensor denoise(const nn::Tensor& noisy, const nn::Tensor& deviations,
                                   const Setting& setting) const;
  [[nodiscard]] nn::Tensor overlapped(const nn::Tensor& outputs, const Setting& setting) const;
  /// [scenes, ...]: the odds of each span, the logarithm of the seconds for each, and the odds of free legs.
  [[nodiscard]] std::vector<nn::Tensor> guesses(const nn::Tensor& gist) const;
  [[nodiscard]] nn::Tensor guessing_losses(const nn::Tensor& gist, const std::vector<Scene>& scenes) const;

  ActorConfig config_;
  Index tracks_;
  std::shared_ptr<nn::Linear> word_input_, input_, cue_input_, noise_input_, modulation_, output_,
      guess_output_;
  std::shared_ptr<nn::PackedEncoder> word_layers_;
  std::shared_ptr<nn::FeedForward> condition_, guess_;
  nn::Tensor distance_bias_;
  std::vector<Layer> layers_;
  std::shared_ptr<nn::LayerNorm> norm_;
};

}  // namespace terpsi::verve

#pragma once

#include "core/models/mcm/backbone.hpp"
#include "core/models/mcm/script.hpp"
#include "core/nn/clip_text.hpp"
#include "core/nn/motion_layout.hpp"
#include "core/nn/text_encoder.hpp"

namespace terpsi::mcm TERPSI_BACK_END {

/// Noisy motion, and all that is known about it.
struct Query {
  nn::Tensor rows;   ///< [batch, rows, columns], normalised. Clean where they are given.
  nn::Tensor given;  ///< [batch, rows, 2]: 1 where the lower and the upper body are given.
  nn::Tensor steps;  ///< [batch]: the diffusion steps.
  const Script* script;
};

/// What texts are read with.
struct TextSource {
  int vocabulary = 0;  ///< How many words get an embedding, if there is no `clip`.
  std::shared_ptr<const nn::ClipText> clip;
};

class ClipReader;

/// The main branch: predicts clean motion from noisy motion and text.
class Denoiser : public nn::Block {
 public:
  /// The way into the backbone.
  struct Entry {
    nn::Tensor hidden;
    Context context;
  };

  Denoiser(const Config& config, const TextSource& source);

  [[nodiscard]] const nn::MotionLayout& layout() const { return layout_; }
  [[nodiscard]] const Backbone& backbone() const { return *backbone_; }

  /// Features are [..., columns].
  void fit_normalisation(const nn::Tensor& features);
  [[nodiscard]] nn::Tensor normalised(const nn::Tensor& features) const {
    return (features - mean_) / scale_;
  }
  [[nodiscard]] nn::Tensor restored(const nn::Tensor& rows) const { return rows * scale_ + mean_; }

  /// From Query::given to whether each column is given. The root is, with either part.
  [[nodiscard]] nn::Tensor given_columns(const nn::Tensor& given) const {
    return ops::matmul(given, part_columns_) > 0;
  }

  [[nodiscard]] Entry enter(const Query& query) const;
  /// The clean rows. `nudges`, if any, are added to each layer's input.
  [[nodiscard]] nn::Tensor finish(const Entry& entry, const std::vector<nn::Tensor>& nudges = {}) const;

 private:
  [[nodiscard]] nn::TextEncoder::Encoded read(const std::vector<Text>& texts) const;

  WindowConfig window_;
  nn::MotionLayout layout_;
  nn::Tensor mean_, scale_, positions_, part_columns_;
  std::shared_ptr<nn::TextEncoder> text_;
  std::shared_ptr<ClipReader> clip_reader_;  // in its place
  std::shared_ptr<Backbone> backbone_;
  std::shared_ptr<nn::Linear> input_, given_input_, range_input_, step_input_, step_output_, summary_input_,
      slot_input_, output_;
};

/// What sound adds to a trained main branch. As the control branch, it is a copy of the main backbone whose
/// layers nudge the originals through bridges that start at zero. As the baseline, it is a copy of the whole
/// main branch that runs in its place.
class Control : public nn::Block {
 public:
  Control(const Config& config, const TextSource& source, Index sound_columns);

  /// Until then it is of no use.
  [[nodiscard]] bool has_begun() const { return has_begun_.item<float>() > 0; }
  /// Becomes a copy of `main`, and so predicts just what that does.
  void begin(const Denoiser& main);

  /// The clean rows.
  [[nodiscard]] nn::Tensor predict(const Denoiser& main, const Query& query) const;

 private:
  nn::Tensor has_begun_;
  std::shared_ptr<nn::Linear> sound_input_, sound_output_;
  std::shared_ptr<Backbone> backbone_;
  std::vector<std::shared_ptr<nn::Linear>> bridges_;
  std::shared_ptr<Denoiser> tuned_;
};

}  // namespace terpsi::mcm

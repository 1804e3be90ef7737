#pragma once

#include "core/models/fact/config.hpp"
#include "core/nn/accompaniment.hpp"
#include "core/nn/attention.hpp"

namespace terpsi::fact TERPSI_BACK_END {

/// The motion, music and cross-modal transformers. Motion is [batch, rows, matrix_layout::kColumns].
class Network : public nn::Block {
 public:
  Network(const Config& config, Index music_columns, Index styles);

  void fit_normalisation(const nn::Tensor& motion);
  /// Motion as forward() reads and makes it, and back for rows that follow the plain row `before`.
  [[nodiscard]] nn::Tensor encoded(const nn::Tensor& motion) const;
  [[nodiscard]] nn::Tensor decoded(const nn::Tensor& features, const nn::Tensor& before) const;

  /// From `window.motion` encoded rows and `window.music` rows of music, the `window.future` rows that
  /// follow. A causal network gives the row after each token instead.
  [[nodiscard]] nn::Tensor forward(const nn::Tensor& features, const nn::Accompaniment& accompaniment) const;

  /// The rows that follow plain `motion`.
  [[nodiscard]] nn::Tensor predict(const nn::Tensor& motion, const nn::Accompaniment& accompaniment) const;

 private:
  [[nodiscard]] nn::Tensor heard(const nn::Accompaniment& accompaniment) const;

  WindowConfig window_;
  NetworkConfig shape_;
  nn::Tensor mean_, scale_, motion_positions_, music_positions_;
  nn::Tensor motion_mask_, music_mask_, cross_mask_;  // of a causal network
  std::shared_ptr<nn::CueReader> cues_;
  std::shared_ptr<nn::Linear> motion_input_, music_input_, head_;
  std::shared_ptr<nn::FullTransformer> motion_, music_, cross_;
};

}  // namespace terpsi::fact

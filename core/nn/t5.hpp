#pragma once

#include "core/nn/hub_folder.hpp"
#include "core/text/t5_tokenizer.hpp"

namespace terpsi::nn TERPSI_BACK_END {

inline constexpr HubModel kT5 = {"T5", "t5", "google-t5/t5-base", "--t5", "TERPSI_T5"};

/// One half of T5, with the weights of a folder that `transformers` saved. They are its parameters, so it is
/// trained and stored if a model adopts it as a child.
class T5Stack : public Module {
 public:
  enum class Half { kEncoder, kDecoder };

  T5Stack(const Path& folder, Half half);

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] const T5Tokenizer& tokenizer() const { return tokenizer_; }

  /// The encoder's states, [batch, time, width], for `numbers`, [batch, time]. Padding is not attended to.
  [[nodiscard]] Tensor encode(const Tensor& numbers) const;
  /// The decoder's logits for what follows each of `numbers`. It attends to `source`, [batch, steps, width],
  /// with `source_bias` added to the scores.
  [[nodiscard]] Tensor decode(const Tensor& numbers, const Tensor& source, const Tensor& source_bias) const;

 private:
  T5Stack(const Path& folder, Half half, const Json& config);

  void read_weights(const Path& folder, const Json& config);
  [[nodiscard]] Tensor position_bias(Index steps) const;
  [[nodiscard]] Tensor run(const Tensor& numbers, const Tensor& bias, const Tensor& source,
                           const Tensor& source_bias) const;
  [[nodiscard]] Tensor attention(const std::string& layer, const Tensor& normed, const Tensor& source,
                                 const Tensor& bias) const;
  [[nodiscard]] Tensor linear(const std::string& layer, const Tensor& input) const;
  [[nodiscard]] Tensor norm(const std::string& layer, const Tensor& input) const;

  T5Tokenizer tokenizer_;
  bool is_decoder_;
  int width_ = 0, heads_ = 0, layers_ = 0, buckets_ = 0, farthest_ = 0;
  double norm_epsilon_ = 0, output_scale_ = 1;
  bool is_gated_ = false;
  NamedTensors weights_;
};

}  // namespace terpsi::nn

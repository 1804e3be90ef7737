#pragma once

#include "core/nn/hub_folder.hpp"
#include "core/text/clip_tokenizer.hpp"

namespace terpsi::nn TERPSI_BACK_END {

inline constexpr HubModel kClip = {"CLIP", "clip", "openai/clip-vit-base-patch32", "--clip", "TERPSI_CLIP"};

/// CLIP's text tower, frozen. It is no module, so its weights are never written into a model file.
class ClipText {
 public:
  struct Encoded {
    Tensor states;  ///< [texts, length(), width()], after the final norm.
    Tensor ends;    ///< [texts]: where each one's first end mark is.
  };

  /// `folder` is what `transformers` saves for a CLIPModel or a CLIPTextModel, with its tokenizer.
  explicit ClipText(const Path& folder);

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int length() const { return length_; }
  [[nodiscard]] const ClipTokenizer& tokenizer() const { return tokenizer_; }

  [[nodiscard]] Encoded encode(const std::vector<std::string>& texts) const;

 private:
  ClipText(const Path& folder, const Json& config);

  void read_config(Json config);
  void read_weights(const Path& folder);
  [[nodiscard]] Tensor linear(const std::string& layer, const Tensor& input) const;
  [[nodiscard]] Tensor norm(const std::string& layer, const Tensor& input) const;

  ClipTokenizer tokenizer_;
  int width_ = 0, hidden_ = 0, heads_ = 0, layers_ = 0, length_ = 0, vocabulary_ = 0;
  double norm_epsilon_ = 0;
  bool has_quick_gelu_ = true;
  NamedTensors weights_;
};

}  // namespace terpsi::nn

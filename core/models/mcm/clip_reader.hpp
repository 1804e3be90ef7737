#pragma once

#include "core/nn/clip_text.hpp"
#include "core/nn/text_encoder.hpp"

namespace terpsi::mcm TERPSI_BACK_END {

/// A trained transformer over CLIP's frozen states. A text's summary is its output at the end mark.
class ClipReader : public nn::Block {
 public:
  ClipReader(std::shared_ptr<const nn::ClipText> clip, nn::TransformerShape shape);

  [[nodiscard]] nn::TextEncoder::Encoded forward(const std::vector<std::string>& texts) const;

 private:
  std::shared_ptr<const nn::ClipText> clip_;
  std::shared_ptr<nn::Linear> input_;
  std::shared_ptr<nn::Transformer> layers_;
};

}  // namespace terpsi::mcm

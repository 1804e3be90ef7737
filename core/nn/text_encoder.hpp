#pragma once

#include "core/nn/attention.hpp"

namespace terpsi::nn TERPSI_BACK_END {

/// Learned word embeddings and a transformer over them.
class TextEncoder : public Block {
 public:
  struct Encoded {
    Tensor words;    ///< [texts, longest, width]; short texts are filled out with a learned blank.
    Tensor summary;  ///< [texts, width]: the mean over each text's words.
  };

  /// Words are numbered from 1 to `vocabulary`. `shape.self` is replaced by a window over `longest` words.
  TextEncoder(int vocabulary, int longest, TransformerShape shape);

  /// Words after the `longest` are not read.
  [[nodiscard]] Encoded forward(const std::vector<std::vector<int>>& texts) const;

 private:
  Index longest_;
  Tensor embedding_;
  std::shared_ptr<Transformer> layers_;
};

}  // namespace terpsi::nn

#pragma once

#include "core/nn/hub_folder.hpp"
#include "core/nn/packing.hpp"

namespace terpsi::nn TERPSI_BACK_END {

inline constexpr HubModel kBert = {"BERT", "bert", "sentence-transformers/all-MiniLM-L6-v2", "--text-encoder",
                                   "TERPSI_TEXT_ENCODER"};

/// A BERT text encoder such as MiniLM, frozen. It is no module, so it is never written into a model file.
class BertText {
 public:
  /// `folder` is what `transformers` saves for an uncased BertModel, with its vocab.txt.
  explicit BertText(const Path& folder);

  /// The lines of that vocab.txt.
  static std::vector<std::string> pieces_in(const Path& folder);
  static int width_in(const Path& folder);

  /// [rows, length, width] for the numbers of word pieces, [rows, length], that `packing` has laid out.
  [[nodiscard]] Tensor encode(const Tensor& pieces, const Packing& packing) const;

 private:
  [[nodiscard]] Tensor linear(const std::string& layer, const Tensor& input) const;
  [[nodiscard]] Tensor norm(const std::string& layer, const Tensor& input) const;

  int heads_ = 0, layers_ = 0;
  double norm_epsilon_ = 0;
  NamedTensors weights_;
};

}  // namespace terpsi::nn

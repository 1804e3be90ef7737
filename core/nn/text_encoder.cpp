#include "core/nn/text_encoder.hpp"

namespace terpsi::nn TERPSI_BACK_END {
namespace {

// A word is seen rarely, so its embedding has to learn faster than the layers do.
constexpr double kWordScale = 8;

}  // namespace

TextEncoder::TextEncoder(int vocabulary, int longest, TransformerShape shape)
    : longest_(longest),
      embedding_(
          register_parameter("embedding", 0.3 / kWordScale * training_noise({vocabulary + 1, shape.width}))) {
  shape.self = {longest - 1, longest - 1};
  layers_ = add<Transformer>("layers", shape);
}

TextEncoder::Encoded TextEncoder::forward(const std::vector<std::vector<int>>& texts) const {
  const Tensor numbers = ops::zeros({std::ssize(texts), longest_}, ops::kLong);
  for (Index text = 0; text < std::ssize(texts); ++text) {
    std::copy_n(texts[text].begin(), std::min(std::ssize(texts[text]), longest_),
                numbers.data_ptr<std::int64_t>() + text * longest_);
  }
  Transformer::State state;
  const Tensor words = layers_->forward(kWordScale * ops::embedding(embedding_, numbers), state);
  const Tensor is_word = (numbers > 0).unsqueeze(2).to(ops::kFloat);
  return {words, (words * is_word).sum(1) / is_word.sum(1).clamp_min(1)};
}

}  // namespace terpsi::nn

#include "core/nn/quantizer.hpp"

namespace terpsi::nn TERPSI_BACK_END {

Codebook::Codebook(int size, int width)
    : codes_(register_buffer("codes", training_noise({size, width}))),
      usage_(register_buffer("usage", ops::zeros({size}))) {}

Tensor Codebook::nearest(const Tensor& vectors) const {
  return ops::linear(vectors.detach(), codes_, -codes_.square().sum(1) / 2).argmax(-1);
}

ResidualQuantizer::ResidualQuantizer(int levels, int size, int width) {
  for (int index = 0; index < levels; ++index)
    books_.push_back(add<Codebook>(fmt::format("level{}", index), size, width));
}

Tensor ResidualQuantizer::codes() const {
  std::vector<Tensor> levels;
  levels.reserve(books_.size());
  for (const auto& book : books_) levels.push_back(book->codes());
  return ops::stack(levels);
}

Tensor ResidualQuantizer::encode(const Tensor& vectors) const {
  Tensor residual = vectors.detach();
  std::vector<Tensor> tokens;
  for (const auto& book : books_) {
    tokens.push_back(book->nearest(residual));
    residual = residual - book->lookup(tokens.back());
  }
  return ops::stack(tokens, -1);
}

Tensor ResidualQuantizer::decode(const Tensor& tokens) const {
  Tensor sum = ops::zeros({});
  for (Index index = 0; index < std::ssize(books_); ++index)
    sum = sum + books_[index]->lookup(tokens.select(-1, index));
  return sum;
}

}  // namespace terpsi::nn

#include "core/models/unimumo/reader.hpp"

#include <algorithm>

namespace terpsi::unimumo TERPSI_BACK_END {

using nn::Tensor;

Tensor padded_numbers(const std::vector<std::vector<std::int64_t>>& rows) {
  Index longest = 1;
  for (const auto& row : rows) longest = std::max(longest, std::ssize(row));
  Tensor numbers = ops::zeros({std::ssize(rows), longest}, ops::kLong);
  for (Index row = 0; row < std::ssize(rows); ++row)
    std::ranges::copy(rows[row], numbers.data_ptr<std::int64_t>() + row * longest);
  return numbers;
}

Reader::Reader(const Config& config, int words)
    : width_(config.pretrained.t5.empty() ? config.decoder.text.width : config.decoder.width),
      longest_(config.decoder.text.words) {
  const TextConfig& text = config.decoder.text;
  if (config.pretrained.t5.empty()) {
    own_ = add<nn::TextEncoder>("own", words, longest_,
                                nn::TransformerShape{text.width, text.heads, text.hidden, text.layers});
    return;
  }
  t5_ = std::make_shared<nn::T5Stack>(nn::kT5.folder_for(config.pretrained.t5), nn::T5Stack::Half::kEncoder);
  if (t5_->width() != width_) projection_ = add<nn::Linear>("projection", t5_->width(), width_);
}

Reader::Reading Reader::read(const std::vector<Text>& texts) const {
  if (t5_) return read_with_t5(texts);
  std::vector<std::vector<int>> words(texts.size());
  std::ranges::transform(texts, words.begin(), &Text::words);
  const auto [states, summary] = own_->forward(words);
  return {states, ops::zeros({states.size(0), states.size(1)}), summary};
}

Reader::Reading Reader::read_with_t5(const std::vector<Text>& texts) const {
  std::vector<std::vector<std::int64_t>> rows;
  std::vector<float> has_words;
  for (const Text& text : texts) {
    rows.push_back(t5_->tokenizer().encode(text.text, longest_));
    has_words.push_back(rows.back().size() > 1 ? 1 : 0);
  }
  const Tensor numbers = padded_numbers(rows);
  Tensor states = [&] {
    const ops::NoGradGuard no_gradients;
    return t5_->encode(numbers);
  }();
  const Tensor is_piece = (numbers != nn::T5Tokenizer::kPadding).to(ops::kFloat);
  if (projection_) states = projection_->forward(states);
  states = states * (is_piece * ops::tensor(has_words).unsqueeze(1)).unsqueeze(2);
  return {states, 1e9 * (is_piece - 1), states.sum(1) / is_piece.sum(1, /*keepdim=*/true)};
}

}  // namespace terpsi::unimumo

#include "core/models/mcm/clip_reader.hpp"

namespace terpsi::mcm TERPSI_BACK_END {

ClipReader::ClipReader(std::shared_ptr<const nn::ClipText> clip, nn::TransformerShape shape)
    : clip_(std::move(clip)), input_(add<nn::Linear>("input", clip_->width(), shape.width)) {
  shape.self = {clip_->length() - 1, clip_->length() - 1};
  layers_ = add<nn::Transformer>("layers", shape);
}

nn::TextEncoder::Encoded ClipReader::forward(const std::vector<std::string>& texts) const {
  const auto [states, ends] = clip_->encode(texts);
  nn::Transformer::State state;
  const nn::Tensor words = layers_->forward(input_->forward(states), state);
  return {words, words.flatten(0, 1).index_select(0, ops::arange(ends.size(0)) * words.size(1) + ends)};
}

}  // namespace terpsi::mcm

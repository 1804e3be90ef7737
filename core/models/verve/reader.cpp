#include "core/models/verve/reader.hpp"

#include "core/base/text.hpp"

namespace terpsi::verve TERPSI_BACK_END {

using nn::Tensor;

std::vector<Index> lengths_of(const std::vector<Pieces>& texts) {
  std::vector<Index> lengths(texts.size());
  std::ranges::transform(texts, lengths.begin(), &Pieces::size);
  return lengths;
}

Tensor numbers_of(const std::vector<Pieces>& texts, const nn::Packing& packing) {
  std::vector<std::int64_t> numbers;
  for (const Pieces& text : texts) numbers.insert(numbers.end(), text.begin(), text.end());
  return packing.pack(ops::tensor(numbers));
}

nn::Packing packing_of(const std::vector<Pieces>& texts) {
  constexpr Index kRoom = 36;
  const auto lengths = lengths_of(texts);
  return {lengths, nn::Packing::rows_for(lengths, lengths, kRoom)};
}

Reader::Reader(const ReaderConfig& config, const std::string& pieces)
    : config_(config), list_(pieces), pieces_(pieces) {
  if (!config.is_distilled) return;
  const Shape shape = {pieces_.size(), config.width};
  embedding_ =
      register_parameter("embedding", config.teacher.empty() ? nn::training_noise(shape) : ops::zeros(shape));
  layers_ = add<nn::PackedEncoder>("layers", config.width, config.heads, config.layers);
  to_teacher_ =
      add<nn::Linear>("to_teacher", config.width, config.teacher_width, nn::Linear::Options{.gain = 0.2});
}

Tensor Reader::taught(const Tensor& numbers, const nn::Packing& packing) const {
  std::call_once(is_teacher_loaded_, [&] {
    const ops::InferenceMode ordinary_tensors(false);
    const Path folder = nn::kBert.folder_for(config_.teacher);
    std::unordered_map<std::string, std::int64_t> theirs;
    for (const std::string& piece : nn::BertText::pieces_in(folder))
      theirs.emplace(piece, std::ssize(theirs));
    std::vector<std::int64_t> places;
    for (const std::string_view piece : split(list_)) {
      const auto found = theirs.find(std::string(piece));
      if (found == theirs.end() || nn::BertText::width_in(folder) != config_.teacher_width)
        throw FileError(folder, "is not the text encoder that the model was made with");
      places.push_back(found->second);
    }
    teacher_ = std::make_unique<nn::BertText>(folder);
    teachers_numbers_ = ops::tensor(places);
  });
  const ops::NoGradGuard no_gradients;
  return teacher_->encode(teachers_numbers_.index_select(0, numbers.flatten()).view_as(numbers), packing);
}

Tensor Reader::read(const std::vector<Pieces>& texts, const nn::Packing& packing) const {
  const Tensor numbers = numbers_of(texts, packing);
  if (!layers_) return ops::layer_norm(taught(numbers, packing), config_.width);
  // In its sentence a word takes on much of its neighbours, so it is also given as it is alone.
  const Tensor alone = ops::embedding(embedding_, numbers);
  return ops::cat({layers_->forward(alone, packing), alone}, 2);
}

Tensor Reader::meanings(const std::vector<std::string>& texts) const {
  std::vector<Pieces> spelt;
  spelt.reserve(texts.size());
  for (const std::string& text : texts) spelt.push_back(spell(text));
  const nn::Packing packing = packing_of(spelt);
  const Tensor is_word = packing.has_neighbour(-1) * packing.has_neighbour(1);
  const Tensor states =
      layers_ ? ops::embedding(embedding_, numbers_of(spelt, packing)) : read(spelt, packing);
  const Tensor means = packing.means(states * is_word);
  return means / (means.square().sum(1, true) + 1e-9).sqrt();
}

}  // namespace terpsi::verve

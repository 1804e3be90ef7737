#include "reader.hpp"

#include "terpsi/base/text.hpp"

namespace terpsi::verve {

using nn::Tensor;

namespace {

Tensor numbers_of(const std::vector<Pieces>& texts, const nn::Packing& packing) {
  std::vector<std::int64_t> numbers;
  for (const Pieces& text : texts) numbers.insert(numbers.end(), text.begin(), text.end());
  return packing.pack(torch::tensor(numbers));
}

nn::Packing packing_of(const std::vector<Pieces>& texts) {
  constexpr long kRoom = 36;
  const auto lengths = lengths_of(texts);
  return {lengths, nn::Packing::rows_for(lengths, lengths, kRoom)};
}

}  // namespace

std::vector<long> lengths_of(const std::vector<Pieces>& texts) {
  std::vector<long> lengths(texts.size());
  std::ranges::transform(texts, lengths.begin(), &Pieces::size);
  return lengths;
}

Reader::Reader(const ReaderConfig& config, const std::string& pieces)
    : config_(config), list_(pieces), pieces_(pieces) {
  if (!config.is_distilled) return;
  const std::vector<std::int64_t> shape = {pieces_.size(), config.width};
  embedding_ =
      register_parameter("embedding", config.teacher.empty() ? torch::randn(shape) : torch::zeros(shape));
  layers_ = add<nn::PackedEncoder>("layers", config.width, config.heads, config.layers);
  to_teacher_ =
      add<nn::Linear>("to_teacher", config.width, config.teacher_width, nn::Linear::Options{.gain = 0.2});
}

Tensor Reader::taught(const Tensor& numbers, const nn::Packing& packing) const {
  std::call_once(is_teacher_loaded_, [&] {
    const c10::InferenceMode ordinary_tensors(false);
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
    teachers_numbers_ = torch::tensor(places);
  });
  const torch::NoGradGuard no_gradients;
  return teacher_->encode(teachers_numbers_.index_select(0, numbers.flatten()).view_as(numbers), packing);
}

Tensor Reader::read(const std::vector<Pieces>& texts, const nn::Packing& packing) const {
  const Tensor numbers = numbers_of(texts, packing);
  if (!layers_) return torch::layer_norm(taught(numbers, packing), config_.width);
  // In its sentence a word takes on much of its neighbours, so it is also given as it is alone.
  const Tensor alone = torch::embedding(embedding_, numbers);
  return torch::cat({layers_->forward(alone, packing), alone}, 2);
}

Tensor Reader::meanings(const std::vector<std::string>& texts) const {
  std::vector<Pieces> spelt;
  spelt.reserve(texts.size());
  for (const std::string& text : texts) spelt.push_back(spell(text));
  const nn::Packing packing = packing_of(spelt);
  const Tensor is_word = packing.has_neighbour(-1) * packing.has_neighbour(1);
  const Tensor states =
      layers_ ? torch::embedding(embedding_, numbers_of(spelt, packing)) : read(spelt, packing);
  const Tensor means = packing.means(states * is_word);
  return means / (means.square().sum(1, true) + 1e-9).sqrt();
}

void Reader::start_from_teacher(const std::vector<Pieces>& texts) {
  constexpr int kPiecesAtOnce = 480;
  const torch::NoGradGuard no_gradients;
  std::vector<Tensor> parts;
  for (int first = 0; first < pieces_.size(); first += kPiecesAtOnce) {
    std::vector<Pieces> words;
    for (int piece = first; piece < std::min(pieces_.size(), first + kPiecesAtOnce); ++piece)
      words.push_back({WordPieces::kStart, piece, WordPieces::kEnd});
    const nn::Packing packing = packing_of(words);
    parts.push_back(packing.means(taught(numbers_of(words, packing), packing)));
  }
  std::vector<float> counts(pieces_.size());
  for (const Pieces& text : texts) {
    for (const int piece : text) ++counts[piece];
  }
  // A third of the weight is spread over all of English, and the rest over the words that are used.
  const Tensor used = torch::tensor(counts).pow(0.3);
  const Tensor weights = (1.0 / pieces_.size() + 2 * used / used.sum().clamp_min(1)).unsqueeze(1) / 3;
  Tensor vectors = torch::cat(parts);
  vectors -= (weights * vectors).sum(0);
  const auto [variances, axes] = torch::linalg_eigh(vectors.t().mm(weights * vectors));
  const long kept = std::min<long>(config_.width, variances.size(0));
  // Evened out part of the way: what tells "left" from "right" is among the smaller axes.
  const Tensor main = vectors.mm(axes.slice(1, -kept)) / variances.slice(0, -kept).clamp_min(1e-9).pow(0.25);
  embedding_.narrow(1, 0, kept).copy_(main / (main.square().mean(1, true) + 1e-9).sqrt());
}

nn::Losses Reader::losses(const std::vector<Pieces>& texts) const {
  const nn::Packing packing = packing_of(texts);
  const Tensor numbers = numbers_of(texts, packing);
  const Tensor wanted = packing.unpack(taught(numbers, packing));
  const Tensor made =
      packing.unpack(to_teacher_->forward(layers_->forward(torch::embedding(embedding_, numbers), packing)));
  const Tensor likeness = torch::cosine_similarity(made, wanted, 1).mean();
  return {(made - wanted).square().mean() / wanted.square().mean(), {{"likeness", likeness.item<double>()}}};
}

}  // namespace terpsi::verve

#include "research/lessons/verve/fitting.hpp"

#include "core/models/verve/reader.hpp"
#include "research/corpus/style_figures.hpp"

namespace terpsi::verve {

namespace {

/// What a reader with no teacher spells with.
std::vector<std::string> own_pieces(std::vector<std::string> words) {
  for (const char letter : std::string_view("abcdefghijklmnopqrstuvwxyz0123456789")) {
    if (std::ranges::count(words, std::string{letter}) == 0) words.push_back({letter});
    words.push_back(std::string("##") + letter);
  }
  return words;
}

/// Gives `spec` its word pieces and its reader's sizes, unless it has them or is to have no actor.
void fit_reader(ModelSpec& spec) {
  auto config = spec.config.get<Config>();
  if (config.actor.layers == 0 || spec.words.empty()) spec.word_pieces.clear();
  if (config.actor.layers == 0 || spec.words.empty() || !spec.word_pieces.empty()) return;
  ReaderConfig& reader = config.reader;
  if (reader.teacher.empty()) {
    if (!reader.is_distilled) throw Error("'reader.is_distilled' is off, so {}", nn::kBert.advice());
    spec.word_pieces = WordPieces::list_of(own_pieces(spec.words));
    return;
  }
  spec.word_pieces = WordPieces::list_of(nn::BertText::pieces_in(reader.teacher));
  reader.teacher_width = nn::BertText::width_in(reader.teacher);
  if (!reader.is_distilled) reader.width = reader.teacher_width;
  spec.config = config;
}

}  // namespace

ModelSpec fit_to(ModelSpec spec, const Corpus& corpus) {
  constexpr int kPhrasesPerStyle = 200;
  for (int style = 0; style < std::ssize(spec.styles); ++style)
    spec.styles[style].phrases = measure_phrases(corpus, style, kPhrasesPerStyle);
  fit_reader(spec);
  return spec;
}

}  // namespace terpsi::verve

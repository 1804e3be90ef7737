#include "core/text/word_pieces.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/text/words.hpp"

namespace terpsi {

WordPieces::WordPieces(std::string_view list) {
  if (!list.starts_with(kMarks)) throw Error("its word pieces do not start with {}", kMarks);
  const auto pieces = split(list);
  numbers_.reserve(pieces.size());
  for (const std::string_view piece : pieces) numbers_.emplace(piece, size_++);
}

std::string WordPieces::list_of(const std::vector<std::string>& pieces) {
  std::string list(kMarks);
  for (const std::string& piece : pieces) {
    const std::string_view bare = std::string_view(piece).substr(piece.starts_with("##") ? 2 : 0);
    const bool has_digit = bare.find_first_of("0123456789") != std::string_view::npos;
    if (!bare.empty() && plain_name(bare) == bare && (!has_digit || bare.size() <= 3) &&
        std::ranges::all_of(bare, [](char letter) { return letter > 0; })) {
      list += " " + piece;
    }
  }
  return list;
}

std::vector<int> WordPieces::spell(std::string_view word) const {
  constexpr std::size_t kLongestWord = 100;
  std::vector<int> pieces;
  while (!word.empty() && word.size() <= kLongestWord) {
    std::string piece = (pieces.empty() ? "" : "##") + std::string(word);
    std::size_t letters = word.size();
    for (; letters > 0 && !numbers_.contains(piece); --letters) piece.pop_back();
    if (letters == 0) break;
    pieces.push_back(numbers_.at(piece));
    word.remove_prefix(letters);
  }
  return word.empty() ? pieces : std::vector{kUnknown};
}

std::vector<int> WordPieces::read(std::string_view text, int most) const {
  std::vector pieces = {kStart};
  for (const std::string& word : sentence_words(text)) {
    const auto own = spell(word);
    pieces.insert(pieces.end(), own.begin(), own.end());
  }
  pieces.resize(std::min<std::size_t>(pieces.size(), most - 1));
  pieces.push_back(kEnd);
  return pieces;
}

}  // namespace terpsi

#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace terpsi {

/// Spells text with a fixed list of words and word endings, as BERT does.
class WordPieces {
 public:
  /// Every list starts with these three.
  static constexpr std::string_view kMarks = "[UNK] [CLS] [SEP]";
  static constexpr int kUnknown = 0;
  static constexpr int kStart = 1;
  static constexpr int kEnd = 2;

  /// `list` has the pieces between spaces. One that starts with "##" goes on from another.
  explicit WordPieces(std::string_view list);

  /// The list for those of `pieces` that plain English needs: small letters, and numbers below 1000.
  static std::string list_of(const std::vector<std::string>& pieces);

  [[nodiscard]] int size() const { return size_; }

  /// The longest pieces that make up one word, from its start; or else kUnknown alone.
  [[nodiscard]] std::vector<int> spell(std::string_view word) const;
  /// The pieces of sentence_words(), between kStart and kEnd. There are at most `most` in all.
  [[nodiscard]] std::vector<int> read(std::string_view text, int most) const;

 private:
  std::unordered_map<std::string, int> numbers_;
  int size_ = 0;
};

}  // namespace terpsi

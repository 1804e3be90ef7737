#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/base/json.hpp"

namespace terpsi::nn {

/// T5's pieces of words. Text that looks like one of its marks, such as "</s>", stays text.
/// SentencePiece's own library is not used: its copy of Protocol Buffers crashes beside LibTorch's.
class T5Tokenizer {
 public:
  static constexpr std::int64_t kPadding = 0;  ///< It also starts what the decoder writes.
  static constexpr std::int64_t kEnd = 1;
  static constexpr std::int64_t kUnknown = 2;

  /// Reads the folder's spiece.model, or else its tokenizer.json.
  explicit T5Tokenizer(const Path& folder);

  [[nodiscard]] int size() const { return static_cast<int>(pieces_.size()); }
  /// At most `longest` numbers, of which the last is kEnd.
  [[nodiscard]] std::vector<std::int64_t> encode(std::string_view text, Index longest) const;
  /// Marks, and numbers that are no pieces, are left out.
  [[nodiscard]] std::string decode(const std::vector<std::int64_t>& numbers) const;

 private:
  struct Piece {
    std::string text;
    double score = 0;
    bool is_mark = false;
  };

  void read_piece_model(std::string_view bytes);
  void read_json(const Json& tokenizer);
  void read_character_map(std::string_view bytes);
  [[nodiscard]] std::string normalised(std::string_view text) const;
  [[nodiscard]] std::vector<std::int64_t> likeliest_pieces(std::string_view word) const;

  std::vector<Piece> pieces_;
  std::map<std::string, std::int64_t, std::less<>> numbers_;  // of those that are no marks
  double unknown_score_ = 0;
  std::vector<std::uint32_t> trie_;  // a double array, from the bytes to replace to places in `replacements_`
  std::string replacements_;
};

}  // namespace terpsi::nn

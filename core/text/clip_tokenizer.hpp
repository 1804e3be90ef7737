#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/base/error.hpp"

namespace terpsi {

/// CLIP's byte-pair encoding, as `transformers`' CLIPTokenizerFast does it.
class ClipTokenizer {
 public:
  /// Reads a Hugging Face folder's vocab.json and merges.txt, or else its tokenizer.json.
  explicit ClipTokenizer(const Path& folder);

  /// `length` numbers: the start mark, as much of `text` as fits, and end marks. Marks that are spelled out
  /// in `text` are read as plain text.
  [[nodiscard]] std::vector<int> encode(std::string_view text, int length) const;

  [[nodiscard]] int end_mark() const { return end_mark_; }
  [[nodiscard]] int largest_number() const;

 private:
  void add_merge(std::string_view merge);
  [[nodiscard]] std::vector<std::string> merged(std::string_view piece) const;

  std::map<std::string, int> numbers_;
  std::map<std::pair<std::string, std::string>, int> ranks_;
  int start_mark_ = 0, end_mark_ = 0;
};

}  // namespace terpsi

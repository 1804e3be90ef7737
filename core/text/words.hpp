#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace terpsi {

/// The words of `text` that can describe a movement: in lower case, without accents or punctuation, and
/// without those such as "a", "person" and "does".
std::vector<std::string> words_of(std::string_view text);

/// All words of `text`, written in the same way.
std::vector<std::string> all_words_of(std::string_view text);

/// The same without those such as "a person does a" that lead up to the first word of movement.
std::vector<std::string> sentence_words(std::string_view text);

/// Whether `word` is one of those `listed` between spaces.
bool is_among(std::string_view word, std::string_view listed);

/// words_of(), joined by spaces.
std::string plain_text(std::string_view text);

/// plain_text() for the same movement in a mirror: left and right change places.
std::string mirrored_text(std::string_view text);

/// The same with words such as "a person" left in, for a reader of whole sentences.
std::string mirrored_sentence(std::string_view text);

/// The words that a model knows. Their numbers start at 1.
class Vocabulary {
 public:
  struct Reading {
    std::vector<int> words;
    std::vector<std::string> unknown;
  };

  explicit Vocabulary(std::vector<std::string> words);

  /// One spelling of each word in `texts`, in a fixed order: the list to make a Vocabulary from.
  static std::vector<std::string> gather(const std::vector<std::string>& texts);

  [[nodiscard]] int size() const { return static_cast<int>(words_.size()); }

  /// Whether it has `word` in some form. A synonym does not count.
  [[nodiscard]] bool has(std::string_view word) const { return number_of(word) != 0; }

  /// Understands English plurals and tenses, compounds that were typed apart, and common synonyms.
  [[nodiscard]] Reading read(std::string_view text) const;

  /// The `count` known words that are spelled most like `word`, best first.
  [[nodiscard]] std::vector<std::string> nearest(std::string_view word, int count) const;
  /// The known word of which `word` may be a slip of the fingers: one letter is off, or two change places.
  [[nodiscard]] std::optional<std::string> meant_by(std::string_view word) const;

 private:
  /// These give 0 for an unknown word.
  [[nodiscard]] int number_of(std::string_view word) const;
  [[nodiscard]] int number_of_synonym(std::string_view word) const;

  std::vector<std::string> words_;
  std::map<std::string, int> numbers_;  // by stem
};

}  // namespace terpsi

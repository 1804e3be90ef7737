#include "core/text/words.hpp"

#include <runtime/api.h>  // Snowball's
#include <src_c/stem_UTF_8_english.h>

#include <algorithm>
#include <memory>
#include <set>

#include "core/base/text.hpp"
#include "core/text/lexicon.hpp"

namespace terpsi {
namespace {

/// A character as part of a word: itself, its plain Latin letter, or a space if it is not a letter or digit.
std::string folded(std::string_view character, char32_t code) {
  constexpr std::string_view kLatinLetters =
      "aaaaaaaceeeeiiiidnooooo ouuuuytsaaaaaaaceeeeiiiidnooooo ouuuuyty";
  if (code >= 0xFF01 && code <= 0xFF5E) code -= 0xFEE0;  // full-width forms
  if (code < 0x80) {
    const std::string plain = plain_name(std::string(1, static_cast<char>(code)));
    return plain.empty() ? " " : plain;
  }
  if (code >= 0xC0 && code <= 0xFF) return {kLatinLetters[code - 0xC0]};
  const bool is_invisible =
      (code >= 0x300 && code < 0x370) || code == 0xAD || (code >= 0x200B && code <= 0x200D);
  if (is_invisible) return "";
  const bool is_sign = code < 0xC0 || (code >= 0x2000 && code < 0x3040) || code >= 0xFE00;
  return is_sign ? " " : std::string(character);
}

std::string stem_of(std::string_view word) {
  static const auto regular_forms = [] {
    std::map<std::string_view, std::string_view> forms;
    for (const auto group : lexicon::kIrregularForms) {
      for (const auto form : split(group)) forms[form] = group.substr(0, group.find(' '));
    }
    return forms;
  }();
  thread_local const std::unique_ptr<SN_env, decltype(&english_UTF_8_close_env)> stemmer(
      english_UTF_8_create_env(), english_UTF_8_close_env);
  if (regular_forms.contains(word)) word = regular_forms.at(word);
  if (!stemmer ||
      SN_set_current(stemmer.get(), static_cast<int>(word.size()),
                     reinterpret_cast<const symbol*>(word.data())) != 0 ||
      english_UTF_8_stem(stemmer.get()) < 0)
    throw std::bad_alloc();
  return {reinterpret_cast<const char*>(stemmer->p), static_cast<std::size_t>(stemmer->l)};
}

std::vector<std::string> split_words(std::string_view text, bool with_fillers) {
  static const auto fillers = [] {
    const auto listed = split(lexicon::kFillers);
    return std::set(listed.begin(), listed.end());
  }();
  std::string plain;
  while (!text.empty()) {
    const Character character = first_character(text);
    plain += folded(text.substr(0, character.bytes), character.code);
    text.remove_prefix(character.bytes);
  }
  std::vector<std::string> words;
  for (const auto word : split(plain)) {
    if (!with_fillers && fillers.contains(word)) continue;
    // Joined here, or a mirror would make "counter counterclockwise" of it.
    if (word == "clockwise" && !words.empty() && (words.back() == "counter" || words.back() == "anti")) {
      words.back() += word;
    } else {
      words.emplace_back(word);
    }
  }
  return words;
}

std::string with_sides_swapped(std::vector<std::string> words) {
  for (std::string& word : words) {
    const auto pair = std::ranges::find_if(
        lexicon::kMirrorPairs, [&](const auto& sides) { return sides[0] == word || sides[1] == word; });
    if (pair != lexicon::kMirrorPairs.end()) word = (*pair)[word == (*pair)[0] ? 1 : 0];
  }
  return fmt::format("{}", fmt::join(words, " "));
}

}  // namespace

std::vector<std::string> words_of(std::string_view text) {
  return split_words(text, /*with_fillers=*/false);
}

std::vector<std::string> all_words_of(std::string_view text) {
  return split_words(text, /*with_fillers=*/true);
}

std::vector<std::string> sentence_words(std::string_view text) {
  auto words = all_words_of(text);
  const auto is_filler = [](const std::string& word) { return is_among(word, lexicon::kFillers); };
  words.erase(words.begin(), std::ranges::find_if_not(words, is_filler));
  return words;
}

bool is_among(std::string_view word, std::string_view listed) {
  return std::ranges::count(split(listed), word) > 0;
}

std::string plain_text(std::string_view text) {
  return fmt::format("{}", fmt::join(words_of(text), " "));
}

std::string mirrored_text(std::string_view text) {
  return with_sides_swapped(words_of(text));
}

std::string mirrored_sentence(std::string_view text) {
  return with_sides_swapped(split_words(text, /*with_fillers=*/true));
}

Vocabulary::Vocabulary(std::vector<std::string> words) : words_(std::move(words)) {
  for (int index = 0; index < size(); ++index) numbers_.emplace(stem_of(words_[index]), index + 1);
}

std::vector<std::string> Vocabulary::gather(const std::vector<std::string>& texts) {
  std::set<std::string> spellings;
  for (const std::string& text : texts) {
    for (std::string& word : words_of(text)) spellings.insert(std::move(word));
  }
  std::map<std::string, std::string> shortest;
  for (const std::string& word : spellings) {
    std::string& kept = shortest[stem_of(word)];
    if (kept.empty() || word.size() < kept.size()) kept = word;
  }
  std::vector<std::string> words;
  words.reserve(shortest.size());
  for (const auto& [stem, word] : shortest) words.push_back(word);
  return words;
}

Vocabulary::Reading Vocabulary::read(std::string_view text) const {
  const auto typed = words_of(text);
  Reading reading;
  for (auto word = typed.begin(); word != typed.end(); ++word) {
    int number = word + 1 == typed.end() ? 0 : number_of(word[0] + word[1]);
    if (number != 0) ++word;
    if (number == 0) number = number_of(*word);
    if (number == 0) number = number_of_synonym(*word);
    if (number != 0) {
      reading.words.push_back(number);
    } else if (std::ranges::count(reading.unknown, *word) == 0) {
      reading.unknown.push_back(*word);
    }
  }
  return reading;
}

std::vector<std::string> Vocabulary::nearest(std::string_view word, int count) const {
  const std::string stem = stem_of(word);
  std::multimap<double, std::string> by_distance;
  for (const std::string& known : words_) {
    const auto edits = std::min(spelling_distance(word, known), spelling_distance(stem, known));
    const bool is_shuffled = std::ranges::is_permutation(word, known);
    by_distance.emplace(
        is_shuffled ? 0 : static_cast<double>(edits) / static_cast<double>(word.size() + known.size()),
        known);
  }
  std::vector<std::string> words;
  for (const auto& [distance, known] : by_distance) {
    if (std::ssize(words) < count) words.push_back(known);
  }
  return words;
}

std::optional<std::string> Vocabulary::meant_by(std::string_view word) const {
  constexpr std::size_t kFewestLetters = 4;
  if (word.size() < kFewestLetters || words_.empty()) return {};
  const std::string known = nearest(word, 1).front();
  const auto edits = std::min(spelling_distance(word, known), spelling_distance(stem_of(word), known));
  if (edits <= 1 || (edits == 2 && std::ranges::is_permutation(word, known))) return known;
  return {};
}

int Vocabulary::number_of(std::string_view word) const {
  const auto found = numbers_.find(stem_of(word));
  return found == numbers_.end() ? 0 : found->second;
}

int Vocabulary::number_of_synonym(std::string_view word) const {
  const std::string stem = stem_of(word);
  for (const auto group : lexicon::kSynonyms) {
    const auto synonyms = split(group);
    if (std::ranges::count(synonyms, stem, stem_of) == 0) continue;
    for (const auto synonym : synonyms) {
      if (const int number = number_of(synonym)) return number;
    }
  }
  return 0;
}

}  // namespace terpsi

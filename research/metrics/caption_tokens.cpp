#include <algorithm>
#include <map>
#include <utility>

#include "core/base/text.hpp"
#include "research/metrics/captions.hpp"

namespace terpsi::metrics {
namespace {

bool is_digit(char letter) {
  return letter >= '0' && letter <= '9';
}

bool is_letter(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter & 0x80) != 0;
}

bool is_in_word(char letter) {
  return is_digit(letter) || is_letter(letter);
}

bool is_capital(char letter) {
  return letter >= 'A' && letter <= 'Z';
}

/// In lower case, with typographic marks as plain ones. Symbols are set apart, but not the & of "R&B".
std::string plain_marks(std::string_view text) {
  std::string plain;
  for (char before = ' '; !text.empty();) {
    const auto [code, bytes] = first_character(text);
    const std::string_view letter = text.substr(0, bytes);
    text.remove_prefix(bytes);
    const bool is_between_capitals =
        is_capital(std::exchange(before, letter[0])) && !text.empty() && is_capital(text[0]);
    if (code == U'’' || code == U'‘') {
      plain += '\'';
    } else if ((code >= 0x2000 && code <= 0x2027) || code == U'«' || code == U'»' || code == 0xA0) {
      plain += ' ';
    } else if ((code > 0xA0 && code < 0xC0) || (code == '&' && !is_between_capitals)) {
      plain += fmt::format(" {} ", letter);
    } else if (code >= U'À' && code <= U'Þ' && code != U'×') {
      plain += {letter[0], static_cast<char>(letter[1] + 0x20)};
    } else {
      plain += lower_case(letter);
    }
  }
  return plain;
}

/// Whether a mark stays inside a word: "hip-hop", "3.5", "1,000", "and/or", "doesn't".
bool joins(char before, char mark, char after) {
  if (!is_in_word(after)) return false;
  if (mark == ',' || mark == ':') return is_digit(before) && is_digit(after);
  if (mark == '.') return is_digit(before) == is_digit(after);
  if (mark == '\'') return is_letter(after);
  return std::string_view("-/_&").find(mark) != std::string_view::npos;
}

std::size_t word_length(std::string_view text) {
  std::size_t end = 1;
  while (end < text.size() &&
         (is_in_word(text[end]) || (end + 1 < text.size() && joins(text[end - 1], text[end], text[end + 1]))))
    ++end;
  const std::string_view word = text.substr(0, end);
  const bool is_initials =
      end % 2 == 1 && std::ranges::count(word, '.') == std::ssize(word) / 2 && is_letter(word[0]);
  const bool is_abbreviation =
      is_initials || std::ranges::count(split("etc vs mr mrs ms dr st ft jr"), word) > 0;
  return is_abbreviation && text.substr(end).starts_with('.') ? end + 1 : end;
}

/// Whether a mark belongs to the word after it: "-5", ".5", "'90s".
bool leads_number(std::string_view text) {
  if (text.size() < 2 || !is_digit(text[1])) return false;
  return text[0] == '-' || text[0] == '+' || text[0] == '.' ||
         (text[0] == '\'' && text.size() > 3 && text.substr(2, 2) == "0s");
}

void add_word(std::string_view word, Tokens& tokens) {
  std::size_t cut =
      std::ranges::count(split("cannot gonna wanna gotta gimme lemme"), word) > 0 ? 3 : word.size();
  for (const std::string_view ending : {"n't", "'s", "'m", "'d", "'re", "'ve", "'ll"}) {
    if (word.ends_with(ending) && word != ending) cut = word.size() - ending.size();
  }
  tokens.emplace_back(word.substr(0, cut));
  if (cut < word.size()) tokens.emplace_back(word.substr(cut));
}

}  // namespace

Tokens caption_tokens(std::string_view text) {
  // The published code means to drop brackets, but looks for their names in upper case.
  static const std::map<char, std::string> brackets = {{'(', "-lrb-"}, {')', "-rrb-"}, {'[', "-lsb-"},
                                                       {']', "-rsb-"}, {'{', "-lcb-"}, {'}', "-rcb-"}};
  constexpr std::string_view kDropped = " \t\r\n'\"`.?!,:;-";
  const std::string plain = plain_marks(composed(text));
  Tokens tokens;
  for (std::string_view rest = plain; !rest.empty();) {
    const char first = rest[0];
    std::size_t length = 1;
    if (rest.starts_with("'n'")) {
      length = tokens.emplace_back("'n'").size();
    } else if (is_in_word(first) || leads_number(rest)) {
      length = word_length(rest);
      add_word(rest.substr(0, length), tokens);
    } else if (const auto marks = rest.substr(0, rest.find_first_not_of("?!")); marks.size() > 1) {
      length = tokens.emplace_back(marks).size();
    } else if (kDropped.find(first) == std::string_view::npos) {
      tokens.push_back(brackets.contains(first) ? brackets.at(first) : std::string(1, first));
    }
    rest.remove_prefix(length);
  }
  return tokens;
}

}  // namespace terpsi::metrics

#include "core/text/clauses.hpp"

#include <algorithm>
#include <array>

#include "core/base/text.hpp"
#include "core/text/words.hpp"

namespace terpsi {
namespace {

using Link = Clause::Link;

struct JoiningWords {
  std::string_view phrases;
  Link link;
};
constexpr std::array<JoiningWords, 9> kJoiningWords = {{
    {"and then|then|after that|after this|afterwards|followed by|finally|lastly|and next|finish with|end "
     "with|"
     "finish by|end by|but",
     Link::kThen},
    {"do not|don t|dont|does not|doesn t|should not|shouldn t|must not|not|no more|no|never|without|"
     "instead of|rather than|avoid|quit|nor",
     Link::kNot},
    {"while|whilst|as you|as he|as she|as they|meanwhile|during", Link::kWhile},
    {"after|once you have|once you ve", Link::kAfter},
    {"before", Link::kBefore},
    {"and also|and|plus", Link::kAnd},
    {"with|keeping", Link::kWith},
    {",", Link::kComma},
    {".", Link::kThen},
}};

/// Idioms with a joining word in them, and a plainer way to say each.
constexpr std::array<std::array<std::string_view, 2>, 8> kIdioms = {{
    {"jump and spin", "jump with a spin"},
    {"jump and turn around", "jump with a half turn"},
    {"before the|before me|before us|before him|before her|before them|before your", "in front of the"},
    {"don t stop|dont stop|do not stop|never stop", "keep"},
    {"don t move|dont move|do not move|stop moving|stop dancing|don t dance|do not dance|no dancing",
     "freeze"},
    {"over and over again|over and over|again and again|without stopping|without a break|non stop|on and on",
     "repeatedly"},
    {"shake your head no|shake head no|shake his head no|shake her head no|say no", "shake your head"},
    {"without moving forward|without moving|without going anywhere|without travelling|without traveling",
     "in place"},
}};

/// Its words, with "," and "." for the marks that part them.
Words words_and_marks(std::string_view sentence) {
  constexpr std::array<std::array<std::string_view, 2>, 14> kMarks = {{{",", ","},
                                                                       {"，", ","},
                                                                       {":", ","},
                                                                       {" - ", ","},
                                                                       {"—", ","},
                                                                       {";", "."},
                                                                       {". ", "."},
                                                                       {"!", "."},
                                                                       {"?", "."},
                                                                       {"\n", "."},
                                                                       {"->", "."},
                                                                       {"→", "."},
                                                                       {"&", "and"},
                                                                       {"+", "and"}}};
  Words words;
  std::size_t start = 0;
  const auto read_to = [&](std::size_t end) {
    std::ranges::copy(all_words_of(sentence.substr(start, end - start)), std::back_inserter(words));
  };
  for (std::size_t place = 0; place < sentence.size(); place = std::max(place + 1, start)) {
    const auto mark = std::ranges::find_if(
        kMarks, [&](const auto& listed) { return sentence.substr(place).starts_with(listed[0]); });
    if (mark == kMarks.end()) continue;
    read_to(place);
    words.emplace_back((*mark)[1]);
    start = place + (*mark)[0].size();
  }
  read_to(sentence.size());
  return words;
}

Words without_idioms(const Words& words) {
  Words plain;
  for (std::size_t place = 0; place < words.size();) {
    const auto idiom = std::ranges::find_if(
        kIdioms, [&](const auto& listed) { return length_of_phrase(words, place, listed[0]) > 0; });
    if (idiom == kIdioms.end()) {
      plain.push_back(words[place++]);
      continue;
    }
    for (const std::string_view word : split((*idiom)[1])) plain.emplace_back(word);
    place += length_of_phrase(words, place, (*idiom)[0]);
  }
  return plain;
}

}  // namespace

std::size_t length_of_phrase(std::span<const std::string> words, std::size_t first,
                             std::string_view phrases) {
  for (const std::string_view phrase : split(phrases, "|")) {
    const auto wanted = split(phrase);
    if (first + wanted.size() <= words.size() &&
        std::ranges::equal(wanted, words.subspan(first, wanted.size())))
      return wanted.size();
  }
  return 0;
}

bool take_phrase(Words& words, std::string_view phrases) {
  for (Index place = 0; place < std::ssize(words); ++place) {
    const auto length = static_cast<Index>(length_of_phrase(words, place, phrases));
    if (length == 0) continue;
    words.erase(words.begin() + place, words.begin() + place + length);
    return true;
  }
  return false;
}

std::vector<Clause> split_into_clauses(std::string_view sentence) {
  const Words words = without_idioms(words_and_marks(sentence));
  std::vector<Clause> clauses(1);
  const auto open = [&](Link link) {
    if (!clauses.back().words.empty()) return clauses.push_back({link, {}});
    // Of joining words in a row, as in ", and then" or "then with", the one that says most counts.
    const bool says_little = link == Link::kComma || link == Link::kAnd || link == Link::kWith;
    if (!says_little || clauses.back().link == Link::kComma) clauses.back().link = link;
  };
  for (std::size_t place = 0; place < words.size();) {
    const auto joint = std::ranges::find_if(kJoiningWords, [&](const JoiningWords& listed) {
      return length_of_phrase(words, place, listed.phrases) > 0;
    });
    if (joint != kJoiningWords.end()) {
      open(joint->link);
      place += length_of_phrase(words, place, joint->phrases);
    } else if (words[place] == "stop" && place + 1 < words.size() && words[place + 1].ends_with("ing")) {
      open(Link::kNot);
      ++place;
    } else {
      // "Don't jump just squat."
      if (clauses.back().link == Link::kNot && is_among(words[place], "just only instead")) open(Link::kThen);
      clauses.back().words.push_back(words[place++]);
    }
  }
  if (clauses.back().words.empty()) clauses.pop_back();
  return clauses;
}

}  // namespace terpsi

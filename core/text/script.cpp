#include "core/text/script.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/text/clauses.hpp"
#include "core/text/lexicon.hpp"
#include "core/text/words.hpp"

namespace terpsi {
namespace {

std::string joined(const Words& words) {
  return fmt::format("{}", fmt::join(words, " "));
}

bool has_any(const Words& words, std::string_view listed) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_among(word, listed); });
}

constexpr int kMostWithUnit = 999;

/// 0 for any other word. With no unit after them, large numbers are angles.
int count_in(std::string_view word, int most = 40) {
  const auto names = split(lexicon::kNumbers);
  if (const auto name = std::ranges::find(names, word); name != names.end())
    return static_cast<int>(name - names.begin()) + 1;
  const double number = parse_number(word).value_or(0);
  return number >= 1 && number <= most ? static_cast<int>(number) : 0;
}

bool is_modifier(const std::string& word) {
  return is_among(word, lexicon::kModifiers) || (word.ends_with("ly") && word != "fly") || count_in(word) > 0;
}

bool names_an_action(const Words& words) {
  return std::ranges::any_of(words, [](const std::string& word) {
    return !is_modifier(word) && !is_among(word, lexicon::kFillers) && !is_among(word, lexicon::kBodyParts);
  });
}

/// Whether it says where one of the `parts` is, as "hands in the air" does.
bool places(const Words& words, std::string_view parts) {
  const auto part =
      std::ranges::find_if(words, [&](const std::string& word) { return is_among(word, parts); });
  return part != words.end() && std::any_of(part + 1, words.end(), [](const std::string& word) {
           return !word.ends_with("ly") && count_in(word) == 0 &&
                  !is_among(word, "hard fast once twice times again too please");
         });
}

bool stands_alone(const Words& words) {
  return names_an_action(words) || places(words, lexicon::kBodyParts);
}

bool names_a_side(const Words& words) {
  return mirrored_sentence(joined(words)) != joined(words);
}

/// "And hold it" and "and stay there" belong to the words before them.
bool refers_back(const Words& words) {
  const auto own = words_of(joined(words));
  return has_any(words, "it them there that") && own.size() <= 2 && !own.empty() &&
         is_among(own[0], "hold stay keep leave remain wave shake swing");
}

/// What `fragment` asks after `before`: "kick with the left leg, then the right".
Words completed(const Words& fragment, const Words& before) {
  const bool has_own_part = std::ranges::any_of(fragment, [&](const std::string& word) {
    return is_among(word, lexicon::kBodyParts) && std::ranges::count(before, word) == 0;
  });
  if (names_a_side(before) && !has_own_part && (names_a_side(fragment) || has_any(fragment, "other"))) {
    const bool is_same_side = std::ranges::any_of(fragment, [&](const std::string& word) {
      return names_a_side({word}) && std::ranges::count(before, word) > 0;
    });
    return is_same_side ? before : all_words_of(mirrored_sentence(joined(before)));
  }
  if (has_any(fragment, "again same repeat") && words_of(joined(fragment)).size() == 1) return before;
  Words words = fragment;
  if (const auto told = words_of(joined(before)); !told.empty()) words.insert(words.begin(), told.front());
  return words;
}

/// Whether `clause` only says more of the deed in `last`.
bool belongs_to(const Clause& last, const Clause& clause, const LegsTest& leaves_legs_free) {
  using enum Clause::Link;
  if (last.link == kNot && (clause.link == kAnd || clause.link == kWith)) return true;
  if (clause.link == kWith)
    return !places(clause.words, lexicon::kArmParts) || leaves_legs_free(joined(last.words));
  if (clause.link != kComma && clause.link != kAnd) return false;
  const bool is_other_side = names_a_side(clause.words) && names_a_side(last.words);
  return refers_back(clause.words) || (!stands_alone(clause.words) && !is_other_side);
}

/// Joins the clauses that are one deed, and completes those that lean on the one before.
std::vector<Clause> whole_clauses(const std::vector<Clause>& clauses, const LegsTest& leaves_legs_free) {
  using enum Clause::Link;
  std::vector<Clause> whole;
  for (Clause clause : clauses) {
    if (take_phrase(clause.words, "at the same time|simultaneously")) clause.link = kWhile;
    if (words_of(joined(clause.words)).empty()) continue;
    if (whole.empty() || clause.link == kNot) {
      whole.push_back(clause);
      continue;
    }
    Clause& last = whole.back();
    if (belongs_to(last, clause, leaves_legs_free)) {
      if (clause.link != kComma) last.words.emplace_back(clause.link == kWith ? "with" : "and");
      last.words.insert(last.words.end(), clause.words.begin(), clause.words.end());
      continue;
    }
    if (!stands_alone(clause.words)) clause.words = completed(clause.words, last.words);
    whole.push_back(clause);
  }
  return whole;
}

/// Takes "for 3 seconds" out of `words`.
std::optional<double> take_seconds(Words& words) {
  for (auto word = words.begin(); words.end() - word >= 3; ++word) {
    const int seconds = count_in(word[1], kMostWithUnit);
    if (*word != "for" || seconds == 0 || !is_among(word[2], "second seconds sec secs s")) continue;
    words.erase(word, word + 3);
    return seconds;
  }
  return {};
}

/// Takes "twice", "3 times" or the number of "3 high jumps" out of `words`.
int take_times(Words& words) {
  constexpr std::array<std::pair<std::string_view, int>, 3> kPhrases = {
      {{"just once|only once|once|a single|single", 1},
       {"twice|a couple of times|a couple times|a double|double", 2},
       {"thrice|a few times|several times|a triple|triple", 3}}};
  take_phrase(words, "in a row");
  for (const auto& [phrases, times] : kPhrases) {
    if (take_phrase(words, phrases)) return times;
  }
  for (auto word = words.begin(); word != words.end(); ++word) {
    const std::string_view bare = trim(*word, "x");
    const bool is_before_times = word + 1 != words.end() && is_among(word[1], "time times x");
    const int times =
        is_before_times ? count_in(*word, kMostWithUnit) : count_in(*word == "six" ? *word : bare);
    if (times == 0) continue;
    const bool is_marked = bare != *word && *word != "six";
    const bool leads = !names_an_action({words.begin(), word}) || is_among(words[0], lexicon::kLightVerbs);
    const Words counted(word + 1, words.end());
    const bool counts_deeds = leads && names_an_action(counted) &&
                              !is_among(counted[0], lexicon::kBodyParts) &&
                              !has_any(counted, "step steps pace paces degrees metres meters legged handed");
    if (!is_before_times && !is_marked && !counts_deeds) continue;
    words.erase(word, word + (is_before_times ? 2 : 1));
    return times;
  }
  return 0;
}

Deed deed_of(Words words) {
  Deed deed{.seconds = take_seconds(words)};
  while (take_phrase(words, "first|instead|next time|also|please")) {
  }
  deed.times = take_times(words);
  deed.is_kept_up =
      take_phrase(words, "repeatedly|continuously|constantly|nonstop|many times|lots of|repeat");
  if (const auto keep = std::ranges::find_if(
          words, [](const std::string& word) { return is_among(word, "keep keeps continue continues"); });
      keep != words.end()) {
    const auto verb = keep + (keep + 1 != words.end() && keep[1] == "on" ? 2 : 1);
    if (verb != words.end() && verb->ends_with("ing")) {
      words.erase(keep, verb);
      deed.is_kept_up = true;
    }
  }
  if (words.size() > 2 && is_among(words[0], lexicon::kLightVerbs)) {
    const Words opening(words.begin() + 1, words.begin() + 3);
    if (deed.times == 0 && has_any(opening, "a an") && !has_any(words, "few couple")) deed.times = 1;
    deed.is_kept_up = deed.is_kept_up || has_any(opening, "some several few");
  }
  deed.text = joined(words);
  return deed;
}

/// Adds `deed` to those that are done at once. Two that both need the legs are left to the model, as one.
void add_to_step(std::vector<Deed>& step, const Deed& deed, const LegsTest& leaves_legs_free) {
  if (leaves_legs_free(deed.text)) return step.push_back(deed);
  if (leaves_legs_free(step.front().text)) {
    step.insert(step.begin(), deed);
    return;
  }
  Deed& lead = step.front();
  lead.text += " while " + deed.text;
  lead.times = std::max(lead.times, deed.times);
  lead.is_kept_up = lead.is_kept_up || deed.is_kept_up;
}

/// Whether "and" between the two means at once: they need different limbs.
bool go_together(const Deed& one, const Deed& other, const LegsTest& leaves_legs_free) {
  if (leaves_legs_free(one.text) != leaves_legs_free(other.text)) return true;
  const Words first = all_words_of(one.text);
  const Words second = all_words_of(other.text);
  return leaves_legs_free(one.text) && names_a_side(first) && names_a_side(second) &&
         has_any(first, lexicon::kArmParts) && has_any(second, lexicon::kArmParts);
}

}  // namespace

Script script_of(std::string_view sentence, const LegsTest& leaves_legs_free) {
  using enum Clause::Link;
  Script script;
  auto& steps = script.steps;
  std::optional<Clause::Link> opening;  // of "While you walk, wave" or "Before you bow, spin"
  for (const Clause& clause : whole_clauses(split_into_clauses(sentence), leaves_legs_free)) {
    if (clause.link == kNot) {
      script.avoided.push_back(joined(clause.words));
      continue;
    }
    const Deed deed = deed_of(clause.words);
    if (words_of(deed.text).empty()) continue;
    Clause::Link link = clause.link;
    if (opening == kWhile) link = kWhile;
    if (opening == kBefore) link = kAfter;
    opening = steps.empty() ? std::optional(clause.link) : std::nullopt;
    // After a comma, "hands in the air" and "waving" go with what came before.
    const bool describes =
        is_among(words_of(deed.text)[0], lexicon::kArmParts) || clause.words[0].ends_with("ing");
    const bool may_join = link == kAnd || (link == kComma && describes);
    if (steps.empty()) {
      steps.push_back({deed});
    } else if (link == kWhile || link == kWith ||
               (may_join && go_together(steps.back().front(), deed, leaves_legs_free))) {
      add_to_step(steps.back(), deed, leaves_legs_free);
    } else {
      steps.insert(link == kAfter ? steps.end() - 1 : steps.end(), {deed});
    }
  }
  return script;
}

}  // namespace terpsi

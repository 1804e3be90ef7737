#include "research/corpus/scene_texts.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/text/lexicon.hpp"
#include "core/text/words.hpp"

namespace terpsi {
namespace {

bool has_word_of(const std::string& text, std::string_view listed) {
  return std::ranges::any_of(words_of(text), [&](const std::string& word) { return is_among(word, listed); });
}

/// One of the `forms`, which stand between bars, with the two texts in its braces.
std::string filled_in(std::string_view forms, const std::string& first, const std::string& second,
                      Random& random) {
  const auto each = split(forms, "|");
  return fmt::format(fmt::runtime(each[random.below(std::ssize(each))]), first, second);
}

}  // namespace

bool tells_speed(const std::string& text) {
  return has_word_of(text, "slow slowly fast quick quickly brisk briskly leisurely hurry still");
}

bool names_the_arms(const std::string& text) {
  return has_word_of(text, lexicon::kArmParts);
}

std::string said_with_speed(const std::string& text, bool is_fast, Random& random) {
  return filled_in(is_fast ? "{0} quickly|quickly {0}|{0} fast|fast {0}|quick {0}|{0} very fast|{0} rapidly|"
                             "{0} at speed|swiftly {0}|{0} faster|{0} in a hurry"
                           : "{0} slowly|slowly {0}|{0} slowly|slow {0}|{0} in slow motion|gently {0}|"
                             "{0} really slow|{0} at a slow pace|very slowly {0}|{0} slower",
                   text, "", random);
}

std::string said_times(const std::string& text, int count, Random& random) {
  return filled_in(count == 2 ? "{0} twice|{0} two times|{0} 2 times|{0} and again"
                              : "{0} three times|{0} 3 times|{0} a few times|{0} several times",
                   text, "", random);
}

std::string said_in_turn(const std::string& first, const std::string& second, Random& random) {
  return filled_in("{0} then {1}|{0} and then {1}|{0} followed by {1}|{0} before {1}", first, second, random);
}

std::string said_together(const std::string& body, const std::string& arms, Random& random) {
  const auto words = words_of(arms);
  const bool is_pose =
      !words.empty() && is_among(words[0], "arm arms hand hands fists both left right one head");
  return filled_in(is_pose ? "{0} with {1}|{0} with {1}|{0} with your {1}|{0} keeping {1}|{1} and {0}|{0} {1}"
                           : "{0} and {1}|{1} and {0}|{0} while you {1}|{1} while {0}|{0} {1}",
                   body, arms, random);
}

}  // namespace terpsi

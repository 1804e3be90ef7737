#include "core/plan/pseudo_captions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>

#include "core/plan/styles.hpp"
#include "core/text/words.hpp"

namespace terpsi {
namespace {

struct EnergyWord {
  double most_energy;
  std::string_view word;
};

constexpr std::array kEnergyWords = {EnergyWord{0.3, "gentle "}, EnergyWord{0.6, "steady "},
                                     EnergyWord{std::numeric_limits<double>::infinity(), "vigorous "}};

}  // namespace

std::string pseudo_caption(std::string_view style, double energy) {
  if (energy == 0) return "a person stands still";
  if (style == kSpeechStyle) return "a person gestures and speaks";
  const auto manner = std::ranges::lower_bound(kEnergyWords, energy, {}, &EnergyWord::most_energy);
  return fmt::format("a person does a {}{}{}dance", energy < 0 ? "" : manner->word, style,
                     style.empty() ? "" : " ");
}

std::vector<std::string> with_pseudo_words(std::vector<std::string> words,
                                           const std::vector<std::string>& styles) {
  std::vector texts = {pseudo_caption("", 0)};
  for (const std::string& style : styles) {
    for (const EnergyWord& manner : kEnergyWords) texts.push_back(pseudo_caption(style, manner.most_energy));
  }
  const Vocabulary known(words);
  for (std::string& word : Vocabulary::gather(texts)) {
    if (!known.has(word)) words.push_back(std::move(word));
  }
  return words;
}

}  // namespace terpsi

#include "research/corpus/music_captions.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/text.hpp"

namespace terpsi {
namespace {

struct WordBand {
  double top;
  std::string_view words;  ///< The first is its name.
};

constexpr std::array kTempoBands = {WordBand{92, "slow slow slow unhurried leisurely downtempo"},
                                    WordBand{116, "moderate moderate medium midtempo walking"},
                                    WordBand{140.5, "fast fast fast quick upbeat uptempo brisk"},
                                    WordBand{INFINITY, "racing racing frantic breakneck"}};
constexpr std::array kEnergyBands = {WordBand{0.7, "soft soft gentle quiet mellow"},
                                     WordBand{0.88, "lively lively spirited"},
                                     WordBand{INFINITY, "powerful powerful energetic loud heavy"}};

constexpr std::array<std::string_view, 4> kTempoTemplates = {"{}", "{} music", "at a {} tempo",
                                                             "with a {} beat"};
constexpr std::array<std::string_view, 3> kEnergyTemplates = {"{}", "a {} tune", "with a {} sound"};
constexpr std::array<std::string_view, 5> kGenreTemplates = {"{}", "{} music", "a {} track", "a {} song",
                                                             "a piece in {} style"};
constexpr std::array<std::string_view, 3> kInstrumentTemplates = {"{}", "with {}", "played on {}"};
constexpr std::array<std::string_view, 3> kMoodTemplates = {"{}", "feels {}", "in a {} mood"};

std::vector<std::string_view> words_for_value(std::span<const WordBand> bands, double value) {
  return split(std::ranges::upper_bound(bands.first(bands.size() - 1), value, {}, &WordBand::top)->words);
}

std::string first_two(const std::vector<std::string>& tags) {
  return tags.size() < 2 ? tags.at(0) : tags[0] + " and " + tags[1];
}

std::string one_or_two(const std::vector<std::string>& tags, Random& random) {
  if (tags.empty()) return "";
  const std::string& one = tags[random.below(std::ssize(tags))];
  const std::string& other = tags[random.below(std::ssize(tags))];
  return one == other || random.chance(0.3) ? one : one + " and " + other;
}

}  // namespace

std::string_view tempo_band(double bpm) {
  return words_for_value(kTempoBands, bpm).front();
}

std::string music_caption(const MusicFacts& facts) {
  std::string caption = fmt::format("a {}, {} {}{}piece", tempo_band(facts.bpm),
                                    words_for_value(kEnergyBands, facts.energy).front(), facts.genre,
                                    facts.genre.empty() ? "" : " ");
  if (!facts.instruments.empty()) caption += " with " + first_two(facts.instruments);
  if (!facts.moods.empty()) caption += "; " + first_two(facts.moods);
  return caption;
}

std::string varied_music_caption(const MusicFacts& facts, Random& random) {
  const auto any_of = [&](const auto& choices) { return choices[random.below(std::ssize(choices))]; };
  const double detail = random.uniform(0.2, 0.9);
  std::vector<std::string> phrases;
  const auto add = [&](std::span<const std::string_view> templates, std::string_view fact) {
    if (fact.empty() || !random.chance(detail)) return;
    const std::string phrase = fmt::format(fmt::runtime(any_of(templates)), fact);
    phrases.insert(phrases.begin() + random.below(std::ssize(phrases) + 1), phrase);
  };
  while (phrases.empty()) {
    add(kTempoTemplates, any_of(words_for_value(kTempoBands, facts.bpm)));
    add(kEnergyTemplates, any_of(words_for_value(kEnergyBands, facts.energy)));
    add(kGenreTemplates, facts.genre);
    add(kInstrumentTemplates, one_or_two(facts.instruments, random));
    add(kMoodTemplates, one_or_two(facts.moods, random));
  }
  return fmt::format("{}", fmt::join(phrases, ", "));
}

std::vector<std::string> music_caption_texts(const MusicFacts& facts) {
  std::vector<std::string> texts = {music_caption(facts)};
  for (const WordBand& band : kTempoBands) texts.emplace_back(split(band.words).front());
  for (const WordBand& band : kEnergyBands) texts.emplace_back(split(band.words).front());
  return texts;
}

std::vector<std::string> varied_music_texts(const MusicFacts& facts) {
  std::vector<std::string> texts = {facts.genre};
  const auto add = [&](const auto& more) { texts.insert(texts.end(), more.begin(), more.end()); };
  std::apply([&](const auto&... lists) { (add(lists), ...); },
             std::tie(facts.instruments, facts.moods, kTempoTemplates, kEnergyTemplates, kGenreTemplates,
                      kInstrumentTemplates, kMoodTemplates));
  for (const WordBand& band : kTempoBands) texts.emplace_back(band.words);
  for (const WordBand& band : kEnergyBands) texts.emplace_back(band.words);
  return texts;
}

}  // namespace terpsi

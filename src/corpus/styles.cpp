#include "terpsi/corpus/styles.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "terpsi/base/random.hpp"
#include "terpsi/base/text.hpp"

namespace terpsi {
namespace {

struct Genre {
  std::string_view code, name, aliases;
  bool is_for_stage = false;
};

constexpr std::array<Genre, 10> kGenres = {{
    {"BR", "break", "br gbr breaking breakdance breakdancing bboy"},
    {"PO", "pop", "po gpo popping"},
    {"LO", "lock", "lo glo locking"},
    {"MH", "middle-hiphop", "mh gmh hiphop middle"},
    {"LH", "la-hiphop", "lh glh la lastyle lastylehiphop"},
    {"HO", "house", "ho gho"},
    {"WA", "waack", "wa gwa waacking whacking"},
    {"KR", "krump", "kr gkr krumping"},
    {"JS", "street-jazz", "js gjs jazz", true},
    {"JB", "ballet-jazz", "jb gjb ballet", true},
}};

const Genre* genre_with_code(std::string_view code) {
  const auto* found = std::ranges::find(kGenres, code, &Genre::code);
  return found == kGenres.end() ? nullptr : found;
}

struct WeightedValue {
  double value, weight;
};

std::array<double, 2> upper_range(std::vector<WeightedValue> values) {
  std::ranges::sort(values, {}, &WeightedValue::value);
  double total = 0;
  for (const WeightedValue& entry : values) total += entry.weight;
  std::array<double, 2> range{};
  double below = 0;
  for (const auto [value, weight] : values) {
    if (below <= 0.5 * total) range[0] = value;
    if (below <= 0.95 * total) range[1] = value;
    below += weight;
  }
  return range;
}

/// A phrase is stored as hundredths: its energy, groove, turn and mark, and then its traits.
constexpr std::size_t kStoredFigures = 5;
using StoredPhrase = std::array<int, kStoredFigures + kTraitCount>;

}  // namespace

void to_json(Json& json, const Style& style) {
  json = {{"name", style.name}, {"energy", style.energy}, {"groove", style.groove}};
  for (const Phrase& phrase : style.phrases) {
    std::vector figures = {phrase.energy, phrase.groove, phrase.turn, phrase.mark[0], phrase.mark[1]};
    std::ranges::copy(phrase.traits.value_or(Traits()), std::back_inserter(figures));
    StoredPhrase stored{};
    std::ranges::transform(figures, stored.begin(), [](double figure) { return std::lround(100 * figure); });
    json["phrases"].push_back(stored);
  }
}

void from_json(const Json& json, Style& style) {
  style = {json.at("name"), json.at("energy"), json.at("groove")};
  for (const StoredPhrase& stored : json.value("phrases", std::vector<StoredPhrase>())) {
    const auto figure = [&](std::size_t index) { return stored[index] / 100.0; };
    Traits traits{};
    for (std::size_t trait = 0; trait < traits.size(); ++trait)
      traits[trait] = static_cast<float>(figure(kStoredFigures + trait));
    style.phrases.push_back(
        {Phrase().beats, 0, figure(0), figure(1), traits, figure(2), {figure(3), figure(4)}});
  }
}

Phrase measure_phrase(const Motion& motion, int beats, int style) {
  const Curve distances = limb_steps(motion);
  if (distances.size() == 0 || distances.maxCoeff() == 0) return {beats, style, 0, 0};
  const double frames_per_beat = static_cast<double>(motion.frames()) / beats;
  return {beats, style, distances.mean() * frames_per_beat, groove(distances, frames_per_beat)};
}

std::vector<Style> measure_styles(const Corpus& corpus) {
  std::vector<Style> styles;
  for (const std::string& name : corpus.styles) {
    std::vector<WeightedValue> energies;
    std::vector<WeightedValue> grooves;
    for (const Clip& clip : corpus.clips) {
      if (clip.held_out || clip.style != std::ssize(styles)) continue;
      const Phrase phrase = measure_phrase(clip.whole(), clip.beats, clip.style);
      energies.push_back({phrase.energy, clip.weight});
      grooves.push_back({phrase.groove, clip.weight});
    }
    styles.push_back({name, upper_range(energies), upper_range(grooves)});
  }
  return styles;
}

std::vector<Phrase> measure_phrases(const Corpus& corpus, int style, int count) {
  std::vector<double> weights;
  for (const Clip& clip : corpus.clips)
    weights.push_back(clip.held_out || clip.style != style || corpus.is_speech(clip) ? 0 : clip.weight);
  if (std::ranges::count(weights, 0) == std::ssize(weights)) return {};
  Random random(0, style);
  std::vector<Phrase> phrases;
  for (int tries = 0; std::ssize(phrases) < count && tries < 10 * count; ++tries) {
    const Clip& clip = corpus.clips[random.weighted(weights)];
    const int beats = std::min(clip.beats, Phrase().beats);
    const int first = 4 * random.below((clip.beats - beats) / 4 + 1);
    const auto frame_of = [&](int beat) { return std::lround(beat * clip.frames_per_beat()); };
    const Motion motion = clip.stretch(frame_of(first), frame_of(first + beats) - frame_of(first));
    if (clip.has_glitch(first, beats) || motion.frames() < 2) continue;
    Phrase& phrase = phrases.emplace_back(measure_phrase(motion, beats, style));
    const Curve heading = headings(to_world(motion), motion.fps);
    const Vec3 way = motion.poses.back().root - motion.poses.front().root;
    phrase.traits = measure_traits(motion, clip.frames_per_beat());
    phrase.turn = heading[heading.size() - 1] - heading[0];
    phrase.mark = {way.x(), way.z()};
  }
  return phrases;
}

bool is_choreographed(const std::vector<Style>& styles) {
  return std::ranges::any_of(styles, [](const Style& style) { return !style.phrases.empty(); });
}

std::vector<std::string> names_of(const std::vector<Style>& styles) {
  std::vector<std::string> names(styles.size());
  std::ranges::transform(styles, names.begin(), &Style::name);
  return names;
}

bool is_stage_style(std::string_view name) {
  return std::ranges::any_of(kGenres,
                             [&](const Genre& genre) { return genre.name == name && genre.is_for_stage; });
}

std::optional<double> aist_piece_bpm(std::string_view piece) {
  if (piece.size() != 4 || piece[0] != 'm' || genre_with_code(piece.substr(1, 2)) == nullptr)
    return std::nullopt;
  const int digit = piece[3] - '0';
  if (digit < 0 || digit > 5) return std::nullopt;
  return piece.starts_with("mHO") ? 110 + 5 * digit : 80 + 10 * digit;
}

std::optional<AistName> parse_aist_name(std::string_view name) {
  const auto fields = split(name, "_");
  if (fields.size() != 6 || fields[0][0] != 'g') return std::nullopt;
  const Genre* genre = genre_with_code(fields[0].substr(1));
  const auto bpm = aist_piece_bpm(fields[4]);
  if (genre == nullptr || !bpm) return std::nullopt;
  return AistName{std::string(genre->name), std::string(fields[4]), *bpm};
}

std::optional<int> style_named(const std::vector<std::string>& styles, std::string_view typed) {
  const auto index_of = [&](std::string_view name) {
    return std::ranges::find_if(styles,
                                [&](const std::string& style) {
                                  return style == name ||
                                         (!plain_name(name).empty() && plain_name(style) == plain_name(name));
                                }) -
           styles.begin();
  };
  auto index = index_of(typed);
  for (const Genre& genre : kGenres) {
    if (index == std::ssize(styles) && std::ranges::count(split(genre.aliases), plain_name(typed)) > 0)
      index = index_of(genre.name);
  }
  if (index == std::ssize(styles)) return {};
  return static_cast<int>(index);
}

int find_style(const std::vector<std::string>& styles, std::string_view typed) {
  if (const auto style = style_named(styles, typed)) return *style;
  throw Error("the model has no style '{}'; it knows {}", excerpt(typed), fmt::join(styles, ", "));
}

}  // namespace terpsi

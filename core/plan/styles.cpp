#include "core/plan/styles.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/text.hpp"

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
  const auto found = std::ranges::find(kGenres, code, &Genre::code);
  return found == kGenres.end() ? nullptr : &*found;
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
    std::ranges::transform(figures, stored.begin(),
                           [](double figure) { return nearest_index(100 * figure); });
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

Conditions measured_conditions(const Motion& motion, double frames_per_beat, int style) {
  const Phrase usual;
  const Index length = nearest_index(usual.beats * frames_per_beat);
  Conditions conditions{{}, Matrix(motion.frames(), kCueColumns), std::vector(motion.frames(), style)};
  for (Index first = 0; first < motion.frames(); first += length) {
    const Index count = std::min(length, motion.frames() - first);
    Phrase phrase = measure_phrase(
        {motion.fps, {motion.poses.begin() + first, motion.poses.begin() + first + count}},
        static_cast<int>(std::max<Index>(1, nearest_index(static_cast<double>(count) / frames_per_beat))),
        style);
    phrase.beats = usual.beats;
    for (Index frame = 0; frame < count; ++frame)
      conditions.cues.row(first + frame) = phrase_cues(phrase, static_cast<double>(frame) / frames_per_beat);
  }
  return conditions;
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

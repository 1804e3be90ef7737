#include "research/corpus/track_table.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "research/corpus/split_cell.hpp"

namespace terpsi {
namespace {

/// A file's name without its folders or a sound's extension, however its letters are typed.
std::string track_key(std::string name) {
  std::ranges::replace(name, '\\', '/');
  const Path file = Path(name).filename();
  return unicode_lower_case(composed((has_sound_extension(file) ? file.stem() : file).string()));
}

std::string tag_of(std::string_view text) {
  const std::string lower = unicode_lower_case(composed(text));
  return printable(fmt::format("{}", fmt::join(split(lower), " ")));
}

std::vector<std::string> tags_in(std::string_view cell) {
  std::vector<std::string> tags;
  for (const auto tag : split(cell, ",;|\n")) {
    if (!trim(tag).empty()) tags.push_back(tag_of(tag));
  }
  return tags;
}

std::optional<double> number_in(const TableRow& row, const std::string& column, double low, double high) {
  const std::string& cell = row.cells.at(column);
  if (cell.empty()) return std::nullopt;
  const auto value = parse_number(cell);
  if (!value || *value < low || *value > high)
    throw Error("line {}: the {} '{}' is not a number from {} to {}", row.line, column, excerpt(cell), low,
                high);
  return value;
}

/// High where the beat is plain and the sound stays near its loudest.
double measured_energy(const Rhythm& rhythm) {
  return (rhythm.pulse.mean() + smoothstep(-14, -2, quantile(rhythm.loudness, 0.5))) / 2;
}

}  // namespace

void TrackTable::add(const Path& table) {
  const auto rows = read_table(table, {{"file", "filename path track id", true},
                                       {"genre", "genres"},
                                       {"bpm", "tempo"},
                                       {"energy"},
                                       {"instruments"},
                                       {"feel", "mood moods tags"},
                                       {"split"}});
  std::map<std::string, Entry> added;
  for (const TableRow& row : rows) {
    MusicFacts facts{.genre = tag_of(row.cells.at("genre")),
                     .instruments = tags_in(row.cells.at("instruments")),
                     .moods = tags_in(row.cells.at("feel"))};
    added[track_key(row.cells.at("file"))] = {std::move(facts),
                                              number_in(row, "bpm", kSlowestBpm, kFastestBpm),
                                              number_in(row, "energy", 0, 1), held_out_in(row)};
  }
  entries_.merge(added);
}

TrackTable::Entry TrackTable::entry_of(const Path& sound) const {
  const auto found = entries_.find(track_key(sound.filename().string()));
  return found == entries_.end() ? Entry() : found->second;
}

MusicFacts TrackTable::facts_of(const Path& sound, const Song& song) const {
  Entry entry = entry_of(sound);
  entry.facts.bpm = entry.bpm.value_or(song.rhythm.beats.bpm());
  entry.facts.energy = entry.energy.value_or(measured_energy(song.rhythm));
  return entry.facts;
}

std::optional<bool> TrackTable::is_held_out(const Path& sound) const {
  return entry_of(sound).held_out;
}

}  // namespace terpsi

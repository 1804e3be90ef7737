#include <algorithm>
#include <cmath>

#include "core/audio/rhythm.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace terpsi {
namespace {

struct ListLine {
  std::size_t number;
  std::string_view text;
};

struct BeatTable {
  std::string_view header;
  std::vector<ListLine> lines;
};

bool has_a_number_cell(std::string_view line) {
  return std::ranges::any_of(split(line, "\t,;|"),
                             [](auto cell) { return parse_time(trim(cell, " \"")).has_value(); });
}

/// Leaves out blanks, comments, and a title or header above the first beat. A line with a number in any
/// cell is a beat, so that a spoilt one ("#N/A,2") is reported and not skipped.
BeatTable beat_table(std::string_view text) {
  BeatTable table;
  std::size_t number = 0;
  for (const auto whole : split_lines(text)) {
    ++number;
    const auto line = trim(whole.substr(0, whole.find("# ")), " \t,;|");
    if (trim(line, "\",;`").empty() || (line[0] == '#' && !has_a_number_cell(line))) continue;
    if (table.lines.empty() && !has_a_number_cell(line) && !parse_time(split(line)[0])) {
      table.header = line;
    } else {
      table.lines.push_back({number, line});
    }
  }
  return table;
}

/// The second, if the header says so ("beat,time"); else the first.
std::size_t time_column(std::string_view header) {
  const auto cells = split(header, "\t,;|");
  const auto is_time = [&](std::size_t column) {
    const std::string name = column < cells.size() ? plain_name(cells[column]) : "";
    return name.find("time") != std::string::npos || name.starts_with("sec") || name.starts_with("start");
  };
  return is_time(1) && !is_time(0) ? 1 : 0;
}

/// In "0,5" the comma may be a decimal one or come before a place in the bar; the whole file decides.
bool has_decimal_commas(const std::vector<ListLine>& lines) {
  const auto first_word = [](const ListLine& line) { return split(line.text, " \t;|")[0]; };
  if (std::ranges::any_of(lines, [&](const ListLine& line) {
        const auto word = first_word(line);
        return word.find('.') != std::string_view::npos || word.ends_with(',') ||
               std::ranges::count(word, ',') > 1;
      })) {
    return false;
  }
  // Whole seconds followed by a count of 1, 2, 3 would be the other reading.
  const auto ends_with = [&](std::size_t index, std::string_view end) {
    return index < lines.size() && lines[index].text.ends_with(end);
  };
  if (ends_with(0, ",1") && ends_with(1, ",2")) {
    throw Error(
        "line {}: '{}' could be one time or a time and a place in the bar; write times with a decimal point",
        lines[0].number, excerpt(lines[0].text));
  }
  return true;
}

/// Splits at `separators`, but not inside double quotes.
std::vector<std::string> fields_of(std::string_view line, std::string_view separators) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (const char letter : line) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (quoted || separators.find(letter) == std::string_view::npos) {
      fields.back() += letter;
    } else if (!fields.back().empty()) {
      fields.emplace_back();
    }
  }
  return fields;
}

void require_tempo(const Beats& beats) {
  if (beats.bpm() < kSlowestBpm || beats.bpm() > kFastestBpm) {
    throw Error("its beats come at {:.3g} BPM, outside {} to {}; times are in seconds", beats.bpm(),
                kSlowestBpm, kFastestBpm);
  }
}

Beats parse_beats(std::string_view text) {
  const auto [header, lines] = beat_table(text);
  const std::size_t times_at = time_column(header);
  const std::string_view separators = has_decimal_commas(lines) ? " \t;|" : " \t;|,";
  Beats beats;
  for (const auto& [number, line] : lines) {
    auto fields = fields_of(line, separators);
    if (times_at < fields.size()) std::swap(fields[0], fields[times_at]);
    const auto time = parse_time(fields[0]);
    if (!time) throw Error("line {}: '{}' is not a time in seconds", number, excerpt(fields[0]));
    if (*time > limits::kSeconds)
      throw Error("line {}: {} s is past the limit of 2 hours; times are in seconds", number, *time);
    if (!beats.times.empty() && *time <= beats.times.back()) {
      throw Error("line {}: {} s does not come after the beat before it, at {} s", number, *time,
                  beats.times.back());
    }
    beats.times.push_back(*time);
    const double place = fields.size() > 1 ? parse_number(fields[1]).value_or(0) : 0;
    if (place >= 1 && place <= 16 && place == std::floor(place))
      beats.places.push_back(static_cast<int>(place));
  }
  if (beats.times.size() < 2)
    throw Error("needs at least two beats, one time in seconds a line, but has {}", beats.times.size());
  require_tempo(beats);
  if (beats.places.size() != beats.times.size() || std::ranges::count(beats.places, 1) == 0)
    beats.places.clear();
  return beats;
}

}  // namespace

Beats beats_at(std::vector<double> times) {
  const auto is_in_range = [](double time) { return time >= 0 && time <= limits::kSeconds; };
  if (times.size() < 2 || !std::ranges::all_of(times, is_in_range) ||
      std::ranges::adjacent_find(times, std::greater_equal()) != times.end())
    throw Error("the beats must be two or more rising times, in seconds from 0 to 2 hours");
  Beats beats{std::move(times)};
  require_tempo(beats);
  return beats;
}

Beats read_beats(const Path& file) {
  return about_file(file, [&] { return parse_beats(read_text(file)); });
}

}  // namespace terpsi

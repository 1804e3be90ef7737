#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/audio/beat_table.hpp"
#include "core/audio/rhythm.hpp"
#include "core/base/encoding.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace terpsi {
namespace {

using BeatRows = std::span<const BeatRow>;

constexpr std::size_t kMostColumns = 32;
constexpr int kLongestBar = 16;

/// As parse_time(), with or without a unit.
std::optional<double> seconds_in(std::string_view cell) {
  for (const std::string_view unit : {"ms", "sec", "s", "秒"}) {
    const auto time =
        cell.ends_with(unit) ? parse_time(cell.substr(0, cell.size() - unit.size())) : std::nullopt;
    if (time) return unit == "ms" ? *time / 1000 : *time;
  }
  return parse_time(cell);
}

/// The bar and the beat of "2.1", "2:1" or "2|1", whatever smaller parts follow.
std::optional<std::array<int, 2>> position_in(std::string_view cell) {
  const auto parts = split(cell, ".:|, ");
  std::array<int, 2> position{};
  for (std::size_t part = 0; part < position.size(); ++part) {
    if (part >= parts.size()) return std::nullopt;
    const char* end = parts[part].data() + parts[part].size();
    if (std::from_chars(parts[part].data(), end, position[part]).ptr != end) return std::nullopt;
  }
  return position[1] >= 1 && position[1] <= kLongestBar ? std::optional(position) : std::nullopt;
}

/// Whether most rows' values follow from those before them, as `follows` has it.
template <typename Read, typename Follows>
bool mostly_follows(BeatRows rows, std::size_t column, Read read, Follows follows) {
  std::size_t steps = 0;
  std::size_t following = 0;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const auto before = read(rows[row - 1].cell(column));
    const auto value = read(rows[row].cell(column));
    if (!before || !value) continue;
    ++steps;
    following += follows(*before, *value) ? 1 : 0;
  }
  return steps > 0 && 10 * following >= 7 * steps;
}

bool counts_rows(BeatRows rows, std::size_t column) {
  return mostly_follows(rows, column, parse_number, [](double before, double value) {
    return value == std::floor(value) && value == before + 1;
  });
}

bool counts_bars_and_beats(BeatRows rows, std::size_t column) {
  return mostly_follows(rows, column, position_in, [](std::array<int, 2> before, std::array<int, 2> next) {
    return next[0] == before[0] ? next[1] == before[1] + 1
                                : next[1] == 1 && before[1] > 1 && next[0] - 1.0 == before[0];
  });
}

bool says_any(std::string_view heading, std::string_view words) {
  const std::string lower = lower_case(heading);
  return std::ranges::any_of(split(words),
                             [&](std::string_view word) { return lower.find(word) != std::string::npos; });
}

bool has_time(const BeatRow& row) {
  return std::ranges::any_of(row.cells, [](const std::string& cell) { return seconds_in(cell).has_value(); });
}

/// The last row without a number before the first that has one, if there is such a row.
BeatRow headings_of(BeatRows rows) {
  const auto first_beat =
      std::ranges::adjacent_find(rows, [](auto& one, auto& next) { return has_time(one) && has_time(next); });
  return first_beat == rows.begin() || first_beat == rows.end() ? BeatRow() : first_beat[-1];
}

/// Row numbers and positions in bars rise too, so they come last. Among equals, the first.
std::size_t time_column(BeatRows rows, const BeatRow& headings) {
  std::size_t best = 0;
  std::array<bool, 5> best_merits{};
  for (std::size_t column = 0; column < kMostColumns; ++column) {
    const auto times = std::ranges::count_if(
        rows, [&](const BeatRow& row) { return seconds_in(row.cell(column)).has_value(); });
    if (times == 0) continue;
    const bool rises = mostly_follows(rows, column, seconds_in, std::less());
    const std::array merits = {
        times >= std::min<Index>(2, std::ssize(rows)) && 2 * times >= std::ranges::count_if(rows, has_time),
        rises && !counts_bars_and_beats(rows, column),
        says_any(headings.cell(column), "time sec start onset 時間 时间 秒") &&
            !says_any(headings.cell(column), "end"),
        !counts_rows(rows, column), true};
    if (merits > best_merits) std::tie(best, best_merits) = std::pair(column, merits);
  }
  return best;
}

/// Whether a row above the beats is none of them. A title may have a number in it: "120 BPM", "Take 2".
bool is_title(const BeatRow& row, BeatRows below, std::size_t column) {
  const auto time = seconds_in(row.cell(column));
  const bool names_tempo =
      std::ranges::any_of(row.cells, [](const std::string& cell) { return says_any(cell, "bpm tempo"); });
  const bool is_unlike_beats = names_tempo || row.cells.size() != below.back().cells.size();
  // A spoilt first beat is to be reported.
  if (!time)
    return !row.cell(column).starts_with("#N/A") && (is_unlike_beats || row.is_spaced || !has_time(row));
  const bool has_words = std::ranges::any_of(
      row.cells, [](const std::string& cell) { return !cell.empty() && !seconds_in(cell); });
  const bool is_in_order = *time < seconds_in(below.front().cell(column)).value_or(0);
  return has_words && is_unlike_beats && (!is_in_order || lower_case(row.cell(column + 1)) == "bpm");
}

/// Without the title, the headings and a spreadsheet's total.
BeatRows beats_among(BeatRows rows, std::size_t column) {
  while (rows.size() > 1 && is_title(rows[0], rows.subspan(1), column)) rows = rows.subspan(1);
  const std::string last = rows.empty() ? "" : lower_case(trim(rows.back().cell(0), ":"));
  return rows.first(rows.size() - std::ranges::count(split("total totals sum average 合計 合计"), last));
}

/// A column's places in the bar, or none if it holds something else.
std::vector<int> places_in(BeatRows rows, std::size_t column) {
  const bool has_bars = counts_bars_and_beats(rows, column);
  std::vector<int> places;
  for (const BeatRow& row : rows) {
    const double place = has_bars ? position_in(row.cell(column)).value_or(std::array{0, -1})[1]
                                  : parse_number(row.cell(column)).value_or(-1);
    if (place < 0 || place > kLongestBar || place != std::floor(place)) return {};
    places.push_back(static_cast<int>(place));
  }
  const int first = std::ranges::min(places);  // some count from 0
  const auto counts = [&](double before, double place) {
    return place == before + 1 || (place == first && before > first);
  };
  // Row numbers never start again, and neither do the places of a list that is shorter than a bar.
  const bool starts_again = !std::ranges::is_sorted(places) || (first == 1 && places.size() <= 4);
  if (first > 1 || !starts_again || (first == 0 && std::ranges::max(places) < 2) ||
      !(has_bars || mostly_follows(rows, column, parse_number, counts)))
    return {};
  for (int& place : places) place += 1 - first;
  return places;
}

/// As "2.1.00" and "00:00:02:15" are, which need a tempo or a frame rate to be times.
bool is_in_bars_or_frames(std::string_view cell) {
  return split(cell, ".:").size() >= 3 && cell.find_first_not_of("0123456789.:") == std::string_view::npos &&
         !seconds_in(cell);
}

/// Throws if the list has positions, and nothing else that rises but its row numbers.
void require_times(BeatRows rows, std::size_t column, const BeatRow& headings) {
  const bool has_times = seconds_in(rows.back().cell(column)) && !counts_rows(rows, column);
  for (std::size_t other = 0; other < kMostColumns; ++other) {
    const bool is_in_bars =
        rows.size() > 2 && counts_bars_and_beats(rows, other) && !says_any(headings.cell(column), "time sec");
    const std::string_view cell = rows.back().cell(other);
    if ((other == column || !has_times) && (is_in_bars || is_in_bars_or_frames(cell)))
      throw Error(
          "it gives positions such as '{}', in bars or frames, but no times; export it with its ruler set to "
          "seconds",
          excerpt(cell));
  }
}

std::vector<double> times_in(BeatRows rows, std::size_t column, double unit) {
  std::vector<double> times;
  for (const BeatRow& row : rows) {
    const auto stated = seconds_in(row.cell(column));
    if (!stated)
      throw Error("line {}: '{}' is not a time in seconds", row.line,
                  excerpt(row.cell(column).empty() ? row.cell(0) : row.cell(column)));
    const double time = *stated * unit;
    if (time > limits::kSeconds)
      throw Error("line {}: {} s is past the limit of 2 hours; times are in seconds", row.line, time);
    if (!times.empty() && time <= times.back())
      throw Error("line {}: {} s does not come after the beat before it, at {} s", row.line, time,
                  times.back());
    times.push_back(time);
  }
  return times;
}

void require_tempo(const Beats& beats) {
  if (beats.bpm() < kSlowestBpm || beats.bpm() > kFastestBpm) {
    throw Error("its beats come at {:.3g} BPM, outside {} to {}; times are in seconds", beats.bpm(),
                kSlowestBpm, kFastestBpm);
  }
}

}  // namespace

Beats parse_beats(std::string_view text) {
  const auto all = beat_rows(narrowed(text));
  const BeatRow headings = headings_of(all);
  const std::size_t column = time_column(all, headings);
  if (!all.empty()) require_times(all, column, headings);
  const BeatRows rows = beats_among(all, column);
  if (rows.size() < 2)
    throw Error("needs at least two beats, one time in seconds a line, but has {}",
                std::ranges::count_if(rows, has_time));
  const std::string unit = plain_name(headings.cell(column));
  const bool is_in_milliseconds =
      (unit.ends_with("ms") || says_any(unit, "msec millis")) && !rows[0].cell(column).ends_with('s');
  Beats beats{times_in(rows, column, is_in_milliseconds ? 1e-3 : 1)};
  require_tempo(beats);
  // Places mostly stand after the times, and row numbers before them.
  for (std::size_t step = 1; step < kMostColumns && beats.places.empty(); ++step)
    beats.places = places_in(rows, (column + step) % kMostColumns);
  return beats;
}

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

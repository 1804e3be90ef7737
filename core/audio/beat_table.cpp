#include "core/audio/beat_table.hpp"

#include <algorithm>
#include <utility>

#include "core/base/text.hpp"

namespace terpsi {
namespace {

constexpr std::string_view kSureSeparators = "\t;|";

struct ListLine {
  std::size_t number;
  std::string_view text;
};

bool has_any_of(std::string_view text, std::string_view letters) {
  return text.find_first_of(letters) != std::string_view::npos;
}

/// A line with a number in a cell is none, so that a spoilt beat ("#N/A,2") is reported and not skipped.
bool is_remark(std::string_view line) {
  // Audacity puts a label's frequencies on a line that starts with a backslash.
  if (trim(line, " \t,;|\"`[]-:").empty() || line.starts_with('\\') || line.starts_with("```") ||
      line.starts_with("//"))
    return true;
  const auto is_time = [](std::string_view cell) { return parse_time(trim(cell, " \"")).has_value(); };
  const bool is_headings = line.size() > 1 && has_any_of(line.substr(1, 1), ",;\t");
  return line.starts_with('#') && !is_headings && !line.starts_with("#N/A") &&
         std::ranges::none_of(split(line, "\t,;|"), is_time);
}

std::vector<ListLine> lines_of_list(std::string_view text) {
  std::vector<ListLine> lines;
  std::size_t number = 0;
  for (const std::string_view whole : split_lines(text)) {
    ++number;
    const std::string_view line = trim(whole.substr(0, whole.find("# ")), " []");
    if (!is_remark(line)) lines.push_back({number, line});
  }
  return lines;
}

/// Whether a line shows that its commas part cells, and are not decimal ones.
bool is_parted_by_commas(std::string_view line) {
  if (has_any_of(line, kSureSeparators) || !has_any_of(line, ",")) return false;
  const std::string_view first_word = split(line)[0];
  if (!has_any_of(first_word, "0123456789")) return plain_name(line).find("time") != std::string::npos;
  return has_any_of(first_word, ".") || first_word.ends_with(',') || std::ranges::count(first_word, ',') > 1;
}

/// In "0,5" the comma may be a decimal one or come before a place in the bar; the whole file decides.
bool are_parted_by_commas(const std::vector<ListLine>& lines) {
  if (std::ranges::any_of(lines, is_parted_by_commas, &ListLine::text)) return true;
  // Whole seconds followed by a count of 1, 2, 3 would be the other reading.
  if (lines.size() > 1 && lines[0].text.ends_with(",1") && lines[1].text.ends_with(",2")) {
    throw Error(
        "line {}: '{}' could be one time or a time and a place in the bar; write times with a decimal point",
        lines[0].number, excerpt(lines[0].text));
  }
  return false;
}

/// Splits at `separators`, but not inside double quotes.
std::vector<std::string> cells_of(std::string_view line, std::string_view separators) {
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  for (const char letter : line) {
    if (letter == '"') {
      is_quoted = !is_quoted;
    } else if (is_quoted || separators.find(letter) == std::string_view::npos) {
      cells.back() += letter;
    } else if (letter != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = std::string(trim(cell, " \t'"));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

}  // namespace

std::vector<BeatRow> beat_rows(std::string_view text) {
  const auto lines = lines_of_list(text);
  const std::string_view commas = are_parted_by_commas(lines) ? "," : "";
  std::vector<BeatRow> rows;
  for (const auto& [number, line] : lines) {
    const std::string_view separators = has_any_of(line, kSureSeparators) ? kSureSeparators : commas;
    const bool is_spaced = !has_any_of(line, separators);
    rows.push_back({number, cells_of(line, is_spaced ? " " : separators), is_spaced});
  }
  if (rows.size() != 1) return rows;
  // All on one line, as Python prints a list.
  const BeatRow only = std::exchange(rows, {})[0];
  for (const std::string& cell : only.cells) rows.push_back({only.line, {cell}});
  return rows;
}

}  // namespace terpsi

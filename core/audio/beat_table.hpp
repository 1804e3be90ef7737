#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/audio/rhythm.hpp"

namespace terpsi {

/// A line of a list of beats, which may be a title or the headings too.
struct BeatRow {
  std::size_t line;  ///< From 1.
  std::vector<std::string> cells;
  bool is_spaced = false;  ///< Only spaces part its cells, as they do a title's words.

  [[nodiscard]] std::string_view cell(std::size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }
};

/// Splits a list into cells, however they are separated, and leaves out blanks and comments.
std::vector<BeatRow> beat_rows(std::string_view text);

/// As read_beats(), from a file's text.
Beats parse_beats(std::string_view text);

}  // namespace terpsi

#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/progress.hpp"

namespace terpsi {

struct TableColumn {
  std::string_view name;
  std::string_view aliases;  ///< Other headings for it, between spaces. Case and ASCII marks do not count.
  bool is_required = false;
};

struct TableRow {
  Index line;                                             ///< Where it starts, from 1.
  std::map<std::string, std::string, std::less<>> cells;  ///< One for each column asked for; may be empty.
};

/// Reads a table as spreadsheets save it: separated by commas, semicolons or tabs, in any encoding that
/// decode_text() knows, with its headings in any order and case. Title lines, blank rows, comment rows and
/// other columns are passed over.
std::vector<TableRow> read_table(const Path& file, const std::vector<TableColumn>& columns);

struct TableOptions {
  /// Is warned of each heading that is not asked for.
  Reporter report = report_nothing;
  /// Whether a whole row that starts with '#' is no comment. Without it, one is not if a digit follows.
  std::function<bool(const TableRow&)> is_data;
};

std::vector<TableRow> read_table_with(const Path& file, const std::vector<TableColumn>& columns,
                                      const TableOptions& options);

/// Text as one cell of a CSV file: in quotes if it needs them, and with an apostrophe before what a
/// spreadsheet would run as a formula.
std::string csv_cell(std::string_view text);

}  // namespace terpsi

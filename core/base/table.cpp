#include "core/base/table.hpp"

#include <algorithm>
#include <optional>

#include "core/base/text.hpp"

namespace terpsi {
namespace {

using Cells = std::vector<std::string>;

/// Removes a quoted cell from the front of `text`. Returns nothing if its quote is never closed.
std::optional<std::string> take_quoted(std::string_view& text) {
  std::string cell;
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[at] == '"' && !text.substr(++at).starts_with('"')) {
      text.remove_prefix(at);
      return cell;
    }
    cell += text[at];
  }
  return std::nullopt;
}

/// Removes one row from the front of `text`, and drops its empty last cells. Returns nothing if a quote is
/// never closed.
std::optional<Cells> take_cells(std::string_view& text, char separator) {
  Cells cells;
  for (bool more = true; more;) {
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    const auto quoted = text.starts_with('"') ? take_quoted(text) : std::string();
    if (!quoted) return std::nullopt;
    const auto end = std::min(text.find_first_of(std::string{separator, '\n'}), text.size());
    cells.emplace_back(trim(*quoted + std::string(text.substr(0, end))));
    more = end < text.size() && text[end] == separator;
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Where `column` is among `headings`, or their count.
std::size_t place_of(const TableColumn& column, const Cells& headings) {
  auto names = split(column.aliases);
  names.insert(names.begin(), column.name);
  for (const auto name : names) {
    const auto found = std::ranges::find(headings, plain_name(name), plain_name);
    if (found != headings.end()) return found - headings.begin();
  }
  return headings.size();
}

struct TableHeader {
  Cells headings;
  char separator;
  Index line;
};

TableHeader take_header(std::string_view& text, const std::vector<TableColumn>& columns) {
  for (Index line = 1; !text.empty(); ++line) {
    const std::string_view first_line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(first_line.size() + 1, text.size()));
    for (const char separator : {',', ';', '\t', '|'}) {
      std::string_view rest = first_line;
      const Cells headings = take_cells(rest, separator).value_or(Cells());
      const auto is_missing = [&](const TableColumn& column) {
        return column.is_required && place_of(column, headings) == headings.size();
      };
      if (std::ranges::none_of(columns, is_missing)) return {headings, separator, line};
    }
  }
  std::vector<std::string_view> required;
  for (const TableColumn& column : columns) {
    if (column.is_required) required.push_back(column.name);
  }
  throw Error("it needs a row of headings with '{}'", fmt::join(required, "' and '"));
}

}  // namespace

std::vector<TableRow> read_table(const Path& file, const std::vector<TableColumn>& columns) {
  const std::string whole = read_text(file);
  std::string_view text = whole;
  const TableHeader header = about_file(file, [&] { return take_header(text, columns); });
  std::vector<TableRow> rows;
  for (Index next_line = header.line + 1; !text.empty();) {
    TableRow row{next_line, {}};
    const std::string_view before = text;
    auto cells = take_cells(text, header.separator);
    if (!cells) throw FileError(file, "line {}: a quote is never closed", row.line);
    next_line += std::ranges::count(before.substr(0, before.size() - text.size()), '\n');

    if (cells->empty() || before.starts_with('#') || before.starts_with("```") || *cells == header.headings)
      continue;
    if (cells->size() > header.headings.size()) {
      throw FileError(file, "line {} has {} cells under {} headings; put quotes around text with '{}' in it",
                      row.line, cells->size(), header.headings.size(), header.separator);
    }
    cells->resize(header.headings.size() + 1);
    for (const TableColumn& column : columns) {
      const std::string& cell = (*cells)[place_of(column, header.headings)];
      if (column.is_required && cell.empty())
        throw FileError(file, "line {} has no {}", row.line, column.name);
      row.cells.emplace(column.name, cell);
    }
    rows.push_back(std::move(row));
  }
  return rows;
}

std::string csv_cell(std::string_view text) {
  const std::string plain = printable(text);
  std::string cell = trim(plain).find_first_of("=+-@") == 0 ? "'" : "";
  for (const char letter : plain) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of("\",;|#") == std::string::npos && trim(cell) == cell ? cell : '"' + cell + '"';
}

}  // namespace terpsi

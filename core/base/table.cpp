#include "core/base/table.hpp"

#include <algorithm>
#include <optional>

#include "core/base/encoding.hpp"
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
std::optional<Cells> take_cells(std::string_view& text, std::string_view separator) {
  Cells cells;
  for (bool more = true; more;) {
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    const auto quoted = text.starts_with('"') ? take_quoted(text) : std::string();
    if (!quoted) return std::nullopt;
    std::size_t end = 0;
    while (end < text.size() && text[end] != '\n' && !text.substr(end).starts_with(separator)) ++end;
    cells.emplace_back(trim(*quoted + std::string(text.substr(0, end))));
    more = text.substr(end).starts_with(separator);
    text.remove_prefix(std::min(end + (more ? separator.size() : 1), text.size()));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// As plain_name(), but with the letters of other scripts.
std::string heading_key(std::string_view heading) {
  std::string key = lower_case(narrowed(heading));
  std::erase_if(key, [](char byte) {
    return (byte & 0x80) == 0 && (byte < 'a' || byte > 'z') && (byte < '0' || byte > '9');
  });
  return key;
}

/// Where `column` is among `headings`, or their count.
std::size_t place_of(const TableColumn& column, Cells headings) {
  for (std::string& heading : headings) heading = heading_key(heading);
  auto names = split(column.aliases);
  names.insert(names.begin(), column.name);
  for (const auto name : names) {
    const auto found = std::ranges::find(headings, heading_key(name));
    if (found != headings.end()) return found - headings.begin();
  }
  return headings.size();
}

struct TableHeader {
  Cells headings;
  std::string_view separator;
  Index line;
  std::vector<std::size_t> places;  // of each column that is asked for; see place_of()
};

TableHeader take_header(std::string_view& text, const std::vector<TableColumn>& columns) {
  for (Index line = 1; !text.empty(); ++line) {
    const std::string_view first_line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(first_line.size() + 1, text.size()));
    for (const std::string_view separator : {",", ";", "\t", "|", "，", "、"}) {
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

/// Throws if the cells do not fit the headings.
TableRow row_of(Index line, Cells cells, const TableHeader& header, const std::vector<TableColumn>& columns) {
  if (cells.size() > header.headings.size()) {
    throw Error("line {} has {} cells under {} headings; put quotes around text with '{}' in it", line,
                cells.size(), header.headings.size(), header.separator);
  }
  cells.resize(header.headings.size() + 1);
  TableRow row{line, {}};
  for (std::size_t column = 0; column < columns.size(); ++column) {
    const std::string& cell = cells[header.places[column]];
    if (columns[column].is_required && cell.empty())
      throw Error("line {} has no {}", line, columns[column].name);
    row.cells.emplace(columns[column].name, cell);
  }
  return row;
}

/// `text` starts with '#', as a file's name may.
bool is_comment(std::string_view text, const TableHeader& header, const std::vector<TableColumn>& columns,
                const TableOptions& options) {
  const bool is_numbered = text.find_first_of("0123456789") == 1;
  try {
    const TableRow row = row_of(0, take_cells(text, header.separator).value_or(Cells()), header, columns);
    return options.is_data ? !options.is_data(row) : !is_numbered;
  } catch (const Error&) {
    return true;
  }
}

void warn_of_unread(const Path& file, const TableHeader& header, const std::vector<TableColumn>& columns,
                    const Reporter& report) {
  std::vector<std::string_view> known(columns.size());
  std::ranges::transform(columns, known.begin(), &TableColumn::name);
  for (std::size_t place = 0; place < header.headings.size(); ++place) {
    if (heading_key(header.headings[place]).empty() || std::ranges::count(header.places, place) > 0) continue;
    report(fmt::format("warning: {}: the column '{}' is not read; those that are: {}", file.string(),
                       excerpt(header.headings[place]), fmt::join(known, ", ")));
  }
}

/// The line under the headings of a Markdown table.
bool is_rule(std::string_view line) {
  return line.find("--") != std::string_view::npos && trim(line, "|-: ").empty();
}

}  // namespace

std::vector<TableRow> read_table(const Path& file, const std::vector<TableColumn>& columns) {
  return read_table_with(file, columns, {});
}

std::vector<TableRow> read_table_with(const Path& file, const std::vector<TableColumn>& columns,
                                      const TableOptions& options) {
  require_known_encoding(file);
  const std::string whole = read_text(file);
  return about_file(file, [&] {
    std::string_view text = whole;
    TableHeader header = take_header(text, columns);
    for (const TableColumn& column : columns) header.places.push_back(place_of(column, header.headings));
    warn_of_unread(file, header, columns, options.report);
    std::vector<TableRow> rows;
    for (Index line = header.line + 1; !text.empty();) {
      const std::string_view before = text;
      const std::string_view first_line = text.substr(0, text.find('\n'));
      if (text.starts_with("```") || is_rule(first_line) ||
          (text.starts_with('#') && is_comment(first_line, header, columns, options))) {
        text.remove_prefix(std::min(first_line.size() + 1, text.size()));
      } else {
        const auto cells = take_cells(text, header.separator);
        if (!cells) throw Error("line {}: a quote is never closed", line);
        if (!cells->empty() && *cells != header.headings)
          rows.push_back(row_of(line, *cells, header, columns));
      }
      line += std::ranges::count(before.substr(0, before.size() - text.size()), '\n');
    }
    return rows;
  });
}

std::string csv_cell(std::string_view text) {
  const std::string plain = printable(text);
  std::string cell = trim(plain).find_first_of("=+-@") == 0 ? "'" : "";
  for (const char letter : plain) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of("\",;|#") == std::string::npos && trim(cell) == cell ? cell : '"' + cell + '"';
}

}  // namespace terpsi

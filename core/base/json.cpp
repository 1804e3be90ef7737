#include "core/base/json.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace terpsi {
namespace {

void override_at(Json& target, const Json& change, const std::string& place) {
  const auto is_whole = [](double value) { return value == std::floor(value) && std::abs(value) < 2e9; };
  const bool fits = target.is_number_float()     ? change.is_number()
                    : target.is_number_integer() ? change.is_number() && is_whole(change)
                                                 : target.type() == change.type();
  if (!fits) {
    throw Error("{} must be of type {}, not {}", place.empty() ? "the top level" : "'" + place + "'",
                target.is_number_integer() ? "whole number" : target.type_name(), excerpt(change.dump()));
  }
  if (!target.is_object()) {
    target = target.is_number_integer() ? Json(change.get<int>()) : change;
    return;
  }
  for (const auto& [key, value] : change.items()) {
    const std::string inner = place.empty() ? key : fmt::format("{}.{}", place, key);
    if (!target.contains(key)) {
      std::vector<std::string> known;
      for (const auto& item : target.items()) known.push_back(item.key());
      throw Error("there is no setting '{}'; there are {}", excerpt(inner), fmt::join(known, ", "));
    }
    override_at(target[key], value, inner);
  }
}

/// How long the string or comment is that `text` starts with, or else 1.
std::size_t token_length(std::string_view text) {
  if (text.starts_with("//")) return text.find_first_of("\r\n");
  if (text.starts_with("/*")) return std::min(text.find("*/", 2), text.size()) + 2;
  if (text[0] != '"') return 1;
  std::size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  return end + 1;
}

/// With null for Python's NaN and Infinity. It checks the nesting too, since the parser's own way to do that
/// takes time with the square of a list's length.
std::string standard_json(std::string_view text) {
  constexpr std::array<std::string_view, 3> kNoNumbers = {"NaN", "Infinity", "-Infinity"};
  std::string standard;
  standard.reserve(text.size());
  for (Index depth = 0; !text.empty();) {
    depth += text[0] == '[' || text[0] == '{' ? 1 : text[0] == ']' || text[0] == '}' ? -1 : 0;
    // A value may lie within the limit's number of brackets, and may itself be an empty pair.
    if (depth > static_cast<Index>(limits::kNesting) + 1)
      throw Error("the JSON nests deeper than {}", limits::kNesting);
    const auto word =
        std::ranges::find_if(kNoNumbers, [&](std::string_view it) { return text.starts_with(it); });
    const std::string_view token = word != kNoNumbers.end() ? *word : text.substr(0, token_length(text));
    standard += word != kNoNumbers.end() ? "null" : token;
    text.remove_prefix(token.size());
  }
  return standard;
}

}  // namespace

Json parse_json(std::string_view text) {
  try {
    return Json::parse(standard_json(text), nullptr, /*allow_exceptions=*/true, /*ignore_comments=*/true);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw Error("the JSON is damaged:{}", message.substr(message.find(']') + 1));
  }
}

Matrix json_rows(const Json& rows) {
  const std::size_t columns = rows.empty() ? 0 : rows.at(0).size();
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (rows.at(row).size() != columns) throw Error("row {} is not as long as the first", row);
  }
  return Matrix::NullaryExpr(std::ssize(rows), static_cast<Index>(columns), [&](Index row, Index column) {
    const Json& value = rows.at(row).at(column);
    return value.is_null() ? NAN : value.get<float>();
  });
}

Json overridden(Json defaults, const Json& changes) {
  override_at(defaults, changes, "");
  return defaults;
}

}  // namespace terpsi

#include "terpsi/base/json.hpp"

#include <cmath>

#include "terpsi/base/limits.hpp"
#include "terpsi/base/text.hpp"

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

}  // namespace

Json parse_json(std::string_view text) {
  const auto within_limit = [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    if (depth > static_cast<int>(limits::kNesting))
      throw Error("the JSON nests deeper than {}", limits::kNesting);
    return true;
  };
  try {
    return Json::parse(text, within_limit, /*allow_exceptions=*/true, /*ignore_comments=*/true);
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
  return Matrix::NullaryExpr(std::ssize(rows), static_cast<long>(columns), [&](long row, long column) {
    const Json& value = rows.at(row).at(column);
    return value.is_null() ? NAN : value.get<float>();
  });
}

Json overridden(Json defaults, const Json& changes) {
  override_at(defaults, changes, "");
  return defaults;
}

}  // namespace terpsi

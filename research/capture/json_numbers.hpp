#pragma once

#include <cmath>
#include <vector>

#include "core/base/json.hpp"
#include "core/base/text.hpp"

namespace terpsi::capture {

/// The numbers in lists within lists, in order. A null becomes NaN, and a number in quotes counts.
inline void add_numbers(const Json& value, std::vector<double>& numbers) {
  if (value.is_array()) {
    for (const Json& item : value) add_numbers(item, numbers);
    return;
  }
  if (value.is_null()) return numbers.push_back(NAN);
  if (value.is_number()) return numbers.push_back(value);
  const auto typed = value.is_string() ? parse_number(trim(value.get<std::string>())) : std::nullopt;
  if (!typed) throw Error("{} is not a number", excerpt(value.dump()));
  numbers.push_back(*typed);
}

inline std::vector<double> numbers_in(const Json& value) {
  std::vector<double> numbers;
  add_numbers(value, numbers);
  return numbers;
}

}  // namespace terpsi::capture

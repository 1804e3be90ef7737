#pragma once

#include <algorithm>
#include <vector>

namespace terpsi {

/// The place of `value` in `values`, to which it is added if it is new.
template <typename Value>
Index place_in(std::vector<Value>& values, const Value& value) {
  const Index place = std::ranges::find(values, value) - values.begin();
  if (place == std::ssize(values)) values.push_back(value);
  return place;
}

}  // namespace terpsi

#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace terpsi::capture {

/// A key under which "cam2" sorts before "Cam10".
std::string natural_order(std::string_view name);

/// "left_000012_keypoints" is "left" and 12.
struct NumberedName {
  std::string prefix;
  Index number;
};
std::optional<NumberedName> last_number_in(std::string_view name);

/// Whether `part` is the whole of `name` or one of its words, however either is capitalised.
bool is_named_in(std::string_view name, std::string_view part);

}  // namespace terpsi::capture

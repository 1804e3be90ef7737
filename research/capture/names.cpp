#include "research/capture/names.hpp"

#include <algorithm>
#include <charconv>

#include "core/base/text.hpp"

namespace terpsi::capture {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr std::string_view kWordBreaks = "_-. ";

}  // namespace

std::string natural_order(std::string_view name) {
  constexpr std::size_t kWidth = 20;
  std::string key;
  while (!name.empty()) {
    const std::size_t digits = std::min(name.find_first_not_of(kDigits), name.size());
    if (digits > 0 && digits < kWidth) key.append(kWidth - digits, '0');
    key += lower_case(name.substr(0, std::max<std::size_t>(digits, 1)));
    name.remove_prefix(std::max<std::size_t>(digits, 1));
  }
  return key;
}

std::optional<NumberedName> last_number_in(std::string_view name) {
  const std::size_t last = name.find_last_of(kDigits);
  if (last == std::string_view::npos) return std::nullopt;
  const std::size_t first = name.find_last_not_of(kDigits, last) + 1;
  Index number = 0;
  if (std::from_chars(name.data() + first, name.data() + last + 1, number).ec != std::errc())
    return std::nullopt;
  return NumberedName{std::string(trim(name.substr(0, first), kWordBreaks)), number};
}

bool is_named_in(std::string_view name, std::string_view part) {
  const auto spaced = [](std::string_view text) {
    return fmt::format(" {} ", fmt::join(split(unicode_lower_case(composed(text)), kWordBreaks), " "));
  };
  return !name.empty() && spaced(name).find(spaced(part)) != std::string::npos;
}

}  // namespace terpsi::capture

#include "research/metrics/protocol.hpp"

#include <algorithm>
#include <array>

#include "core/base/text.hpp"

namespace terpsi::metrics {
namespace {

constexpr std::array<std::string_view, 3> kProtocolNames = {"bailando", "fact", "corrected"};

}  // namespace

std::string_view name_of(Protocol protocol) {
  return kProtocolNames.at(static_cast<std::size_t>(protocol));
}

Protocol protocol_named(std::string_view name) {
  const auto found = std::ranges::find(kProtocolNames, lower_case(name));
  if (found == kProtocolNames.end())
    throw Error("there is no protocol '{}'; there are {}", excerpt(name), fmt::join(kProtocolNames, ", "));
  return static_cast<Protocol>(found - kProtocolNames.begin());
}

}  // namespace terpsi::metrics

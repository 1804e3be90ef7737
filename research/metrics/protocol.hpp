#pragma once

#include <string_view>

namespace terpsi::metrics {

/// Whose way of scoring dance is followed. docs/research/metrics.md sets them side by side.
enum class Protocol { kBailando, kFact, kCorrected };

/// "bailando", "fact" or "corrected", and back.
std::string_view name_of(Protocol protocol);
Protocol protocol_named(std::string_view name);

}  // namespace terpsi::metrics

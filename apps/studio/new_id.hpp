#pragma once

#include <fmt/format.h>

#include <random>

namespace terpsi::studio {

/// A name for a file or a job that another user of the machine cannot guess.
inline std::string new_id() {
  std::random_device source;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", source(), source(), source(), source());
}

}  // namespace terpsi::studio

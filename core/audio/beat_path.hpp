#pragma once

#include <vector>

#include "core/base/signal.hpp"

namespace terpsi {

/// Ellis's dynamic programme: for each frame, the best chain of beats that ends there.
struct BeatChains {
  std::vector<double> totals;
  std::vector<Index> previous;  ///< Negative where a chain starts.

  /// The frames of the chain that ends at `last`, rising.
  [[nodiscard]] std::vector<Index> ending_at(Index last) const;
};

/// A chain earns `strength` at each beat, and pays `tightness` x log(gap / period)^2 for each gap.
/// `periods` gives the expected gap at each frame, in frames.
BeatChains chain_beats(const Curve& strength, const Curve& periods, double tightness);

}  // namespace terpsi

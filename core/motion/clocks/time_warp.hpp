#pragma once

#include <array>
#include <vector>

#include "core/base/signal.hpp"

namespace terpsi {

struct WarpPath {
  double cost = 0;
  std::vector<std::array<Index, 2>> points;  ///< Frames of the query and the reference, from {0, 0} on.
};

/// Whether a path has to end at the reference's last frame, or wherever its cost per step is least.
enum class PathEnd { kFixed, kOpen };

/// Dynamic time warping with Rabiner and Juang's step pattern VI d, whose slope stays within 2/3 and 3/2.
/// Frames cost their absolute difference, and each move off the diagonal `bend_cost` more. It takes a byte
/// for each pair of frames. Throws if there is no such path.
WarpPath warp_path(const Curve& query, const Curve& reference, PathEnd end, double bend_cost = 0);

}  // namespace terpsi

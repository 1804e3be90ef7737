#pragma once

#include <algorithm>

namespace terpsi::tm2d {

/// The first token whose middle is not before `frame`.
inline Index token_from(Index frame, Index stride) {
  return std::max<Index>(0, frame + (stride - 1) / 2) / stride;
}

inline double middle_frame(Index token, Index stride) {
  return (static_cast<double>(token) + 0.5) * static_cast<double>(stride);
}

}  // namespace terpsi::tm2d

#pragma once

#include <algorithm>

namespace terpsi::tm2d {

/// The first token whose middle is not before `frame`.
inline long token_from(long frame, long stride) {
  return std::max(0L, frame + (stride - 1) / 2) / stride;
}

inline double middle_frame(long token, long stride) {
  return (static_cast<double>(token) + 0.5) * static_cast<double>(stride);
}

}  // namespace terpsi::tm2d

#include "core/models/unimumo/delay.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

using nn::Tensor;

Tensor delayed(const Tensor& tokens, Index filler) {
  auto levels = tokens.unbind(-1);
  for (Index level = 0; level < tokens.size(-1); ++level)
    levels[level] = ops::constant_pad_nd(levels[level], {level, tokens.size(-1) - 1 - level}, filler);
  return ops::stack(levels, -1);
}

Tensor undelayed(const Tensor& pattern) {
  auto levels = pattern.unbind(-1);
  for (Index level = 0; level < pattern.size(-1); ++level)
    levels[level] = levels[level].narrow(-1, level, pattern.size(-2) - pattern.size(-1) + 1);
  return ops::stack(levels, -1);
}

Tensor delayed_input(const Tensor& tokens, Index filler) {
  return ops::constant_pad_nd(delayed(tokens, filler).slice(-2, 0, -1), {0, 0, 1, 0}, filler);
}

}  // namespace terpsi::unimumo

#pragma once

#include "core/nn/tensor.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

/// MusicGen's delay pattern: level k comes k steps late. [..., tokens, levels] to [..., tokens + levels - 1,
/// levels], with `filler` where a level has no token.
nn::Tensor delayed(const nn::Tensor& tokens, Index filler);

/// The inverse.
nn::Tensor undelayed(const nn::Tensor& pattern);

/// What the decoder reads in order to predict delayed(): the same, one step later.
nn::Tensor delayed_input(const nn::Tensor& tokens, Index filler);

}  // namespace terpsi::unimumo

#pragma once

#include "terpsi/nn/tensor.hpp"

namespace terpsi::unimumo {

/// MusicGen's delay pattern: level k comes k steps late. [..., tokens, levels] to [..., tokens + levels - 1,
/// levels], with `filler` where a level has no token.
nn::Tensor delayed(const nn::Tensor& tokens, long filler);

/// The inverse.
nn::Tensor undelayed(const nn::Tensor& pattern);

/// What the decoder reads in order to predict delayed(): the same, one step later.
nn::Tensor delayed_input(const nn::Tensor& tokens, long filler);

}  // namespace terpsi::unimumo

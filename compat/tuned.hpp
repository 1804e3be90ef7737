#pragma once

#include "core/nn/layers.hpp"

/// Release 0.1 had a tuned path within LibTorch, which the light back end has taken over. LibTorch's modules
/// now always run eagerly, with the same results.
namespace terpsi::nn {

inline void pack_weights(const Module& /*module*/) {}

class [[maybe_unused]] EagerMode {
 public:
  EagerMode() {}  // NOLINT(modernize-use-equals-default): so that a const one needs no initialiser
  EagerMode(const EagerMode&) = delete;
  EagerMode& operator=(const EagerMode&) = delete;
};

inline bool is_tuned_for(const Tensor& /*input*/) {
  return false;
}

}  // namespace terpsi::nn

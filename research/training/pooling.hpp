#pragma once

#include "core/nn/quantizer.hpp"
#include "research/training/team.hpp"

namespace terpsi {

/// Makes one step of several batches, in one process or many. From its construction on, the module's
/// codebooks wait to be shown all of them.
class Pooling {
 public:
  Pooling(const nn::Module& module, const Team& team);

  /// Sums the gradients over the team, then moves the codebooks once. `seed` must be the same in all.
  void finish(std::uint64_t seed);

 private:
  void sum_gradients();

  const Team& team_;
  std::vector<nn::Tensor> parameters_;
  std::vector<nn::Codebook*> codebooks_;
};

/// Gives every process the weights and buffers of the first.
void take_leaders_state(const nn::Module& module, const Team& team);

}  // namespace terpsi

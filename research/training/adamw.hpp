#pragma once

#include "research/lessons/stage.hpp"

namespace terpsi {

/// AdamW with gradient clipping, and Muon for the matrices if the stage asks for it. LibTorch's keeps its
/// moments under keys that change between its releases, and a checkpoint has to open with any of them.
class AdamW {
 public:
  AdamW(const nn::Module& module, const nn::Stage& stage);

  /// Applies and clears the gradients. `step` counts from 0.
  void step(int step);

  /// The moments, named after their parameters. They share the optimiser's storage.
  [[nodiscard]] nn::NamedTensors state() const;

 private:
  struct Slot {
    std::string name;
    nn::Tensor parameter, mean, variance;  // an orthogonalised one has no variance
  };
  nn::Schedule schedule_;
  double momentum_;
  std::vector<Slot> slots_;
};

}  // namespace terpsi

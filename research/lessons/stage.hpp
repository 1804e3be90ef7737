#pragma once

#include <functional>

#include "core/base/random.hpp"
#include "core/nn/tensor.hpp"
#include "research/corpus/examples.hpp"

namespace terpsi::nn {

struct Losses {
  Tensor total;                           ///< The scalar to minimise.
  std::map<std::string, double> figures;  ///< For the log only.
};

/// One part of a model's training: all that the training loop needs to know about it.
struct Stage {
  std::string name;  ///< Also the name of the child module that it trains, unless `module` is given.
  Schedule schedule;
  /// Runs once before the first step, and not on resuming or when starting from a trained model.
  std::function<void(Random&)> begin;
  /// Draws one batch with `random`. Returns no total if the split has nothing to draw.
  std::function<Losses(Split, Random&)> losses;
  /// Optional. Figures about the finished stage, for the log. A stage of no steps has none, unless its module
  /// has no parameters and so is fitted by `begin`.
  std::function<std::map<std::string, double>()> summary;
  /// Moves the layers' matrices by their orthogonalised momentum (Muon), at the size of Adam's steps.
  bool orthogonal = false;
  double momentum = 0.9;  ///< Adam's first beta.
  std::string module;

  [[nodiscard]] const std::string& module_name() const { return module.empty() ? name : module; }
};

}  // namespace terpsi::nn

#pragma once

#include "research/lessons/models.hpp"

namespace terpsi::compat {

/// In release 0.1, what load_model() gave could be cast to a TrainableModel. A program that includes this
/// header still gets such models, which run on LibTorch.
inline const bool kLoadsTrainableModels = [] {
  load_models_with(
      [](const std::string& name) -> std::unique_ptr<Model> { return load_trainable_model(name); });
  return true;
}();

}  // namespace terpsi::compat

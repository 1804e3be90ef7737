#pragma once

#include "terpsi/models/trainable.hpp"
#include "terpsi/nn/placement.hpp"

namespace terpsi {

/// `model`, moved to the placement's device, and with each call made within its scope.
std::unique_ptr<Model> placed(std::unique_ptr<TrainableModel> model, const nn::Placement& placement);

}  // namespace terpsi

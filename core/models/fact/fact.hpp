#pragma once

#include "core/models/trainable.hpp"

/// FACT (Li et al., 2021): full attention over the last poses and the coming music predicts the next poses.
namespace terpsi::fact TERPSI_BACK_END {

Json preset(std::string_view name);
std::unique_ptr<TrainableModel> create(const ModelSpec& spec);

}  // namespace terpsi::fact

#pragma once

#include "core/models/trainable.hpp"

/// DanceAnyWay (Bhattacharya et al., 2024): poses for the beats, then those between them, then the root's
/// path.
namespace terpsi::danceanyway TERPSI_BACK_END {

Json preset(std::string_view name);
std::unique_ptr<TrainableModel> create(const ModelSpec& spec);

}  // namespace terpsi::danceanyway

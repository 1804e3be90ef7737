#pragma once

#include "core/models/trainable.hpp"

/// TM2D (Gong et al., 2023): a VQ-VAE turns motion into tokens, and a transformer predicts them from music
/// and text.
namespace terpsi::tm2d TERPSI_BACK_END {

Json preset(std::string_view name);
std::unique_ptr<TrainableModel> create(const ModelSpec& spec);

}  // namespace terpsi::tm2d

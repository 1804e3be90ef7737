#pragma once

#include "core/models/trainable.hpp"

/// MCM (Ling et al., 2024): a diffusion model makes motion from text, and a control branch bends it to sound.
namespace terpsi::mcm TERPSI_BACK_END {

Json preset(std::string_view name);
std::unique_ptr<TrainableModel> create(const ModelSpec& spec);

}  // namespace terpsi::mcm

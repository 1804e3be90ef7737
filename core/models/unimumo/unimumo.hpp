#pragma once

#include "core/models/trainable.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

/// UniMuMo (Yang et al., 2024): music and motion as two streams of tokens in one decoder, and captions for
/// both.
Json preset(std::string_view name);
std::unique_ptr<TrainableModel> create(const ModelSpec& spec);

}  // namespace terpsi::unimumo

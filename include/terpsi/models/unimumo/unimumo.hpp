#pragma once

#include "terpsi/models/trainable.hpp"

namespace terpsi::unimumo {

/// UniMuMo (Yang et al., 2024): music and motion as two streams of tokens in one decoder, and captions for
/// both.
Json preset(std::string_view name);
std::unique_ptr<TrainableModel> create(const ModelSpec& spec);

/// See create_model_for(). Throws if the corpus has no sound to train on.
ModelSpec fit_to(ModelSpec spec, const Corpus& corpus);

}  // namespace terpsi::unimumo

#pragma once

#include "core/models/trainable.hpp"
#include "research/lessons/stage.hpp"
#include "research/libtorch/state.hpp"

namespace terpsi {

/// The same for a first run on `corpus`. Where the model needs them, it also takes words from the corpus, and
/// sizes from the pretrained models that its configuration names.
std::unique_ptr<TrainableModel> create_model_for(const ModelSpec& spec, const Corpus& corpus);

/// A model's description and weights, and back.
Archive to_archive(const TrainableModel& model);
std::unique_ptr<TrainableModel> from_archive(const Archive& archive);

/// load_model(), on LibTorch.
std::unique_ptr<TrainableModel> load_trainable_model(const std::string& name_or_file);

}  // namespace terpsi

#pragma once

#include "research/lessons/models.hpp"
#include "research/training/train.hpp"

namespace terpsi {

/// What a new run begins with: the preset with random weights, or the model that it trains further.
std::unique_ptr<TrainableModel> starting_model(const TrainRequest& request, const Corpus& corpus,
                                               const Reporter& report);

/// Throws, naming `file`, unless its `clock` is the model's.
void require_own_clock(const Model& model, const Path& file, Clock clock);

/// The child of `model` that `stage` trains.
nn::Module& module_of(const TrainableModel& model, const nn::Stage& stage);

}  // namespace terpsi

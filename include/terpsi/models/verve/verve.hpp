#pragma once

#include "terpsi/models/trainable.hpp"

/// terpsi's own dancer. It draws half a beat at a time, as a code of a StepCodec, by flow matching.
namespace terpsi::verve {

Json preset(std::string_view name);
std::unique_ptr<TrainableModel> create(const ModelSpec& spec);
/// Gives each style its Style::phrases.
ModelSpec fit_to(ModelSpec spec, const Corpus& corpus);

}  // namespace terpsi::verve

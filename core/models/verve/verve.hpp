#pragma once

#include "core/models/trainable.hpp"

/// terpsi's own dancer. It draws half a beat at a time, as a code of a StepCodec, by flow matching.
namespace terpsi::verve TERPSI_BACK_END {

Json preset(std::string_view name);
std::unique_ptr<TrainableModel> create(const ModelSpec& spec);

}  // namespace terpsi::verve

#pragma once

#include "core/base/archive.hpp"
#include "core/nn/tensor.hpp"

namespace terpsi::nn {

/// A module's parameters and buffers, under `prefix` + their dotted names. They share its storage.
NamedTensors state_of(const Module& module, const std::string& prefix = "");

/// Gives `target` the values of `source`, which is of the same shape.
void copy_state(const Module& source, Module& target);

void store(const NamedTensors& tensors, Archive& archive);

/// Fills `tensors` in place. Throws if one is missing, of another shape, or not finite.
void restore(const NamedTensors& tensors, const Archive& archive);

}  // namespace terpsi::nn

#pragma once

// First, or Clang in C++20 meets LibTorch 1.13's vectors of IValue before IValue itself.
#include <ATen/core/ivalue.h>

// The rest of LibTorch, without the optimisers and data loaders that make <torch/torch.h> slow.
#include <torch/nn/module.h>
#include <torch/types.h>
#include <torch/utils.h>

#include <map>
#include <string>

#include "terpsi/base/archive.hpp"

namespace terpsi::nn {

using torch::Tensor;
using Module = torch::nn::Module;

/// Copies, as float32 on the CPU.
Tensor to_tensor(const Matrix& matrix);
Tensor to_tensor(const Array& array);
Array to_array(const Tensor& tensor);

using NamedTensors = std::map<std::string, Tensor>;

/// A module's parameters and buffers, under `prefix` + their dotted names. They share its storage.
NamedTensors state_of(const Module& module, const std::string& prefix = "");

/// Gives `target` the values of `source`, which is of the same shape.
void copy_state(const Module& source, Module& target);

void store(const NamedTensors& tensors, Archive& archive);

/// Fills `tensors` in place. Throws if one is missing, of another shape, or not finite.
void restore(const NamedTensors& tensors, const Archive& archive);

}  // namespace terpsi::nn

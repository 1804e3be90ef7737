#pragma once

/// The networks are written once and compiled twice. With TERPSI_LIGHT defined they run on core/tensor, and
/// otherwise on LibTorch, which trains and drives GPUs. `ops` names the functions of whichever it is, and
/// TERPSI_BACK_END, after a namespace's name, keeps the two builds apart in one program.
#ifdef TERPSI_LIGHT

#include "core/tensor/functions.hpp"
#include "core/tensor/module.hpp"

#define TERPSI_BACK_END ::inline light
#define TERPSI_TRAINS 0

namespace terpsi {
namespace ops = tensor;
}  // namespace terpsi

namespace terpsi::nn::inline light {
using tensor::Module;
using tensor::Sizes;
using tensor::Tensor;
using WeightMatrix = std::shared_ptr<tensor::PackedMatrix>;
}  // namespace terpsi::nn::inline light

#else

// First, or Clang in C++20 meets LibTorch 1.13's vectors of IValue before IValue itself.
#include <ATen/core/ivalue.h>

// The rest of LibTorch, without the optimisers and data loaders that make <torch/torch.h> slow.
#include <torch/nn/module.h>
#include <torch/types.h>
#include <torch/utils.h>

#define TERPSI_BACK_END
#define TERPSI_TRAINS 1

namespace terpsi {
namespace ops = torch;
}  // namespace terpsi

namespace terpsi::nn {
using torch::Tensor;
using Module = torch::nn::Module;
using Sizes = at::IntArrayRef;
using WeightMatrix = Tensor;
}  // namespace terpsi::nn

#endif

#include <functional>

#include "core/base/index.hpp"

namespace terpsi {

// What only training defines, in research/. A network declares its losses, and they are defined there too.
struct Corpus;
namespace nn {
struct Losses;
struct Stage;
}  // namespace nn

}  // namespace terpsi

/// What each back end does in its own way: in light_back_end.cpp, and in research/libtorch/back_end.cpp.
namespace terpsi::nn TERPSI_BACK_END {

/// Standard normal values, and values even between 0 and 1, for first weights and for disturbing a lesson.
/// The light back end never trains, and gives zeros.
Tensor training_noise(Sizes sizes);
Tensor training_shares(Sizes sizes);

/// Gives `owner` a parameter of [outputs, inputs], whose first values have this `deviation`.
WeightMatrix register_matrix(Module& owner, const std::string& name, Index outputs, Index inputs,
                             double deviation);
/// [..., inputs] to [..., outputs].
Tensor mapped_by(const WeightMatrix& matrix, const Tensor& input, const Tensor& bias);
/// The same, for weights that belong to no layer.
Tensor linear(const Tensor& input, const Tensor& weight, const Tensor& bias);

/// Scaled dot-product attention between split heads, merged again. `bias`, if defined, is added to the
/// scores.
Tensor attend(const Tensor& queries, const Tensor& keys, const Tensor& values, const Tensor& bias);

/// `steps`, [batch, heads, time, head width], followed by `later` ones.
Tensor appended(const Tensor& steps, const Tensor& later);

/// Joins what `work(first, count)` gives for the parts of a `batch`, which may run side by side.
Tensor across_batch(Index batch, const std::function<Tensor(Index, Index)>& work);

/// While it lasts, a module's parameters take no part in gradients.
std::shared_ptr<void> frozen(const Module& module);

}  // namespace terpsi::nn

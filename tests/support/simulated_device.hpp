#pragma once

#include <torch/version.h>

// LibTorch 2 wants more of a device than is given here.
#if TORCH_VERSION_MAJOR == 1
#include <ATen/EmptyTensor.h>
#include <ATen/NativeFunctions.h>
#include <ATen/native/CPUFallback.h>
#include <c10/core/impl/FakeGuardImpl.h>
#include <c10/core/impl/alloc_cpu.h>
#include <torch/library.h>

#include "core/nn/tensor.hpp"

/// A stand-in for a GPU, under the name "xpu". It computes on the CPU, but is as strict as CUDA and MPS
/// together: it refuses host tensors and doubles, and reading its memory directly is a segmentation fault.
namespace terpsi::test::simulated {

inline std::atomic<Index> operations = 0;

inline void* flipped(void* address) {
  constexpr std::uintptr_t kUnmapped = std::uintptr_t{1} << 55;
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return reinterpret_cast<void*>(reinterpret_cast<std::uintptr_t>(address) ^ kUnmapped);
}

struct Memory : c10::Allocator {
  [[nodiscard]] c10::DataPtr allocate(std::size_t bytes) const override {
    void* address = c10::alloc_cpu(bytes + 1);
    return {flipped(address), address, c10::free_cpu, {torch::kXPU, 0}};
  }
};
inline Memory memory;

inline nn::Tensor strided(at::IntArrayRef sizes, at::IntArrayRef strides, c10::optional<at::ScalarType> type,
                          c10::optional<at::Layout> /*layout*/, c10::optional<at::Device> /*device*/,
                          c10::optional<bool> /*pinned*/) {
  TORCH_CHECK(type != torch::kDouble, "the device has no doubles");
  return at::detail::empty_strided_generic(
      sizes, strides, &memory, c10::DispatchKeySet(c10::DispatchKey::XPU), type.value_or(torch::kFloat));
}

inline nn::Tensor blank(at::IntArrayRef sizes, c10::optional<at::ScalarType> type,
                        c10::optional<at::Layout> /*layout*/, c10::optional<at::Device> /*device*/,
                        c10::optional<bool> /*pinned*/, c10::optional<at::MemoryFormat> format) {
  TORCH_CHECK(type != torch::kDouble, "the device has no doubles");
  return at::detail::empty_generic(sizes, &memory, c10::DispatchKeySet(c10::DispatchKey::XPU),
                                   type.value_or(torch::kFloat), format);
}

inline nn::Tensor on_host(const nn::Tensor& tensor) {
  if (tensor.is_cpu()) return tensor;
  if (tensor.numel() == 0) return at::empty(tensor.sizes(), tensor.scalar_type());
  return at::from_blob(flipped(tensor.data_ptr()), tensor.sizes(), tensor.strides(), tensor.scalar_type());
}

inline nn::Tensor copy(const nn::Tensor& source, const nn::Tensor& target, bool /*non_blocking*/) {
  on_host(target).copy_(on_host(source));
  return target;
}

inline const nn::Tensor& reshaped(const nn::Tensor& tensor, at::IntArrayRef sizes,
                                  c10::optional<at::MemoryFormat> /*format*/) {
  if (tensor.sizes() == sizes) return tensor;
  if (c10::multiply_integers(sizes) > tensor.numel()) {
    tensor.unsafeGetTensorImpl()->set_storage_keep_dtype(
        blank(sizes, tensor.scalar_type(), {}, {}, {}, {}).storage());
    tensor.unsafeGetTensorImpl()->set_storage_offset(0);
  }
  tensor.unsafeGetTensorImpl()->set_sizes_contiguous(sizes);
  return tensor;
}

inline nn::Tensor resize_and_copy(const nn::Tensor& source, const nn::Tensor& target) {
  return simulated::copy(source, reshaped(target, source.sizes(), {}), false);
}

inline void compute(const c10::OperatorHandle& operation, torch::jit::Stack* stack) {
  ++operations;
  const auto require_sent = [&](const c10::IValue& value) {
    const bool is_on_host = value.isTensor() && value.toTensor().defined() && value.toTensor().is_cpu() &&
                            value.toTensor().dim() > 0;
    TORCH_CHECK(!is_on_host, operation.schema().name(), " is given tensors of two devices");
  };
  for (c10::IValue& value : std::span(*stack).last(operation.schema().arguments().size())) {
    require_sent(value);
    if (value.isTensorList()) std::ranges::for_each(value.toListRef(), require_sent);
    if (!value.isOptionalTensorList()) continue;
    // LibTorch's fallback overlooks lists of indices.
    c10::List<c10::optional<nn::Tensor>> indices;
    for (const c10::IValue& index : value.toListRef())
      indices.push_back(index.isTensor() && index.toTensor().defined()
                            ? c10::make_optional(index.toTensor().cpu())
                            : c10::nullopt);
    value = indices;
  }
  at::native::cpu_fallback(operation, stack);
}

/// LibTorch expects a GPU to have this, and has none for the CPU to fall back on.
inline std::tuple<nn::Tensor, nn::Tensor> gru_cell(const nn::Tensor& input_gates,
                                                   const nn::Tensor& state_gates, const nn::Tensor& state,
                                                   const c10::optional<nn::Tensor>& input_bias,
                                                   const c10::optional<nn::Tensor>& state_bias) {
  const auto heard = (input_gates + input_bias.value_or(torch::zeros({}))).chunk(3, 1);
  const auto held = (state_gates + state_bias.value_or(torch::zeros({}))).chunk(3, 1);
  const nn::Tensor fresh = (heard[2] + (heard[0] + held[0]).sigmoid() * held[2]).tanh();
  return {fresh + (heard[1] + held[1]).sigmoid() * (state - fresh), {}};
}

inline void plug_in() {
  static const c10::impl::DeviceGuardImplRegistrar guard(torch::kXPU,
                                                         new c10::impl::FakeGuardImpl<torch::kXPU>);
  static const auto libraries = [] {
    std::array all = {
        torch::Library(torch::Library::IMPL, "aten", c10::DispatchKey::XPU, __FILE__, __LINE__),
        torch::Library(torch::Library::IMPL, "_", c10::DispatchKey::XPU, __FILE__, __LINE__),
        torch::Library(torch::Library::IMPL, "aten", c10::DispatchKey::AutogradXPU, __FILE__, __LINE__)};
    all[0].impl("empty.memory_format", blank).impl("empty_strided", strided).impl("resize_", reshaped);
    all[0].impl("_copy_from", copy).impl("_copy_from_and_resize", resize_and_copy);
    all[0].impl("as_strided", at::native::as_strided_tensorimpl).impl("view", at::native::view);
    all[0].impl("_reshape_alias", at::native::_reshape_alias).impl("unfold", at::native::unfold);
    all[1].fallback(torch::CppFunction::makeFromBoxedFunction<&compute>());
    all[2].impl("_thnn_fused_gru_cell", gru_cell);
    return all;
  }();
}

}  // namespace terpsi::test::simulated
#endif

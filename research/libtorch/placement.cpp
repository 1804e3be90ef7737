#include "research/libtorch/placement.hpp"

#include <ATen/core/dispatch/Dispatcher.h>
#include <torch/library.h>

#include "core/base/text.hpp"

namespace terpsi::nn {
namespace {

// The one key above autograd that every LibTorch leaves free for a mode of the caller's.
constexpr auto kSendingKey = c10::DispatchKey::TESTING_ONLY_GenericMode;

thread_local bool multiplies_mixed = false;

std::optional<torch::Device> device_among(const c10::IValue& value) {
  if (value.isTensor()) {
    const Tensor& tensor = value.toTensor();
    return tensor.defined() && !tensor.is_cpu() ? std::optional(tensor.device()) : std::nullopt;
  }
  if (!value.isList()) return {};
  for (const c10::IValue& item : value.toListRef()) {
    if (const auto device = device_among(item)) return device;
  }
  return {};
}

c10::IValue sent_to(torch::Device device, const c10::IValue& value) {
  if (value.isTensor() && value.toTensor().defined()) {
    // Every device takes a plain number from the host. Gradients make doubles of some, which MPS cannot hold.
    const Tensor& tensor = value.toTensor();
    if (tensor.unsafeGetTensorImpl()->is_wrapped_number()) return tensor;
    return tensor.to(device, tensor.scalar_type() == torch::kDouble ? torch::kFloat : tensor.scalar_type());
  }
  if (!value.isList()) return value;
  auto items = value.toList().copy();
  for (std::size_t index = 0; index < items.size(); ++index)
    items.set(index, sent_to(device, items.get(index)));
  return items;
}

/// Runs an operation on the device if any of its tensors is there. A host tensor that it writes to gets the
/// result.
void send_and_run(const c10::OperatorHandle& operation, torch::jit::Stack* stack) {
  const c10::impl::ExcludeDispatchKeyGuard only_once(kSendingKey);
  const auto& arguments = operation.schema().arguments();
  const std::size_t first = stack->size() - arguments.size();
  std::optional<torch::Device> device;
  for (std::size_t index = first; index < stack->size() && !device; ++index)
    device = device_among((*stack)[index]);
  if (!device || operation.schema().name() == "aten::copy_") {
    operation.callBoxed(stack);
    return;
  }
  Tensor on_host;
  Tensor written;
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    c10::IValue& value = (*stack)[first + index];
    const c10::IValue given = std::exchange(value, sent_to(*device, value));
    const auto* alias = arguments[index].alias_info();
    if (alias == nullptr || !alias->isWrite() || !given.isTensor() || !given.toTensor().is_cpu()) continue;
    on_host = given.toTensor();
    written = value.toTensor();
  }
  operation.callBoxed(stack);
  if (!written.defined()) return;
  on_host.copy_(written);
  if (stack->size() > first) stack->back() = on_host;
}

void register_sending() {
  static const torch::Library once = [] {
    torch::Library library(torch::Library::IMPL, "_", kSendingKey, __FILE__, __LINE__);
    library.fallback(torch::CppFunction::makeFromBoxedFunction<&send_and_run>());
    return library;
  }();
}

/// Why matrices of `type` cannot be multiplied on `device`, or nothing if they can.
std::string fault_of(torch::Device device, torch::Dtype type) {
  try {
    const Tensor probe = torch::ones({8, 8}).to(device, type);
    return probe.mm(probe).sum().item<float>() == 512 ? "" : "it multiplies wrongly";
  } catch (const c10::Error& error) {
    const std::string_view cause = error.what_without_backtrace();
    return std::string(cause.substr(0, std::min(cause.find(". "), cause.find('\n'))));
  }
}

}  // namespace

Placement::Placement(const Device& wanted) {
  try {
    device = torch::Device(wanted.name);
  } catch (const c10::Error&) {
    throw Error("there is no device '{}'; there are cpu, cuda, cuda:N and mps", excerpt(wanted.name));
  }
  if (const std::string fault = device.is_cpu() ? "" : fault_of(device, torch::kFloat); !fault.empty()) {
    throw Error(
        "the device '{}' cannot be used: {}. It needs that hardware, and terpsi built against a LibTorch for "
        "it",
        wanted.name, fault);
  }
  const bool is_asked = wanted.precision == Device::Precision::kMixed;
  if (!is_asked && (device.is_cpu() || wanted.precision == Device::Precision::kFull)) return;
  const std::string fault = fault_of(device, torch::kBFloat16);
  if (is_asked && !fault.empty())
    throw Error("the device '{}' has no mixed precision: {}", wanted.name, fault);
  is_mixed = fault.empty();
}

PlacementScope::PlacementScope(const Placement& placement)
    : was_mixed_(std::exchange(multiplies_mixed, placement.is_mixed)) {
  if (placement.device.is_cpu()) return;
  register_sending();
  sending_.emplace(kSendingKey);
}

PlacementScope::~PlacementScope() {
  multiplies_mixed = was_mixed_;
}

Tensor scoped_linear(const Tensor& input, const Tensor& weight, const Tensor& bias) {
  if (!multiplies_mixed) return torch::linear(input, weight, bias);
  const Tensor product =
      torch::linear(input.to(torch::kBFloat16), weight.to(torch::kBFloat16)).to(torch::kFloat);
  return bias.defined() ? product + bias : product;
}

Tensor scoped_matmul(const Tensor& left, const Tensor& right) {
  if (!multiplies_mixed) return torch::matmul(left, right);
  return torch::matmul(left.to(torch::kBFloat16), right.to(torch::kBFloat16)).to(torch::kFloat);
}

}  // namespace terpsi::nn

// What is done value by value.
#include <cmath>
#include <functional>
#include <numbers>

#include "core/tensor/kernels.hpp"
#include "core/tensor/runs.hpp"

namespace terpsi::tensor {
namespace {

using kernels::Arithmetic;

template <typename Value>
constexpr Type kTypeOf = std::is_floating_point_v<Value> ? kFloat : kLong;
template <typename Value>
using Stored = std::conditional_t<std::is_floating_point_v<Value>, float, std::int64_t>;

Type common_type(const Tensor& one, const Tensor& other) {
  return one.scalar_type() == kLong && other.scalar_type() == kLong ? kLong : kFloat;
}

/// `function` of each value, or of each set of them, once they are broadcast and of the type Value.
template <typename Value, typename Function, typename... Others>
Tensor mapped(const Function& function, const Tensor& input, const Others&... others) {
  Sizes sizes = input.sizes();
  ((sizes = broadcast(sizes, others.sizes())), ...);
  const auto dense = [&](const Tensor& any) { return any.to(kTypeOf<Value>).expand(sizes).contiguous(); };
  const auto apply = [&](const auto*... values) {
    using Result = Stored<decltype(function(*values...))>;
    Tensor result = empty(sizes, kTypeOf<Result>);
    auto* results = result.data_ptr<Result>();
    for (Index at = 0, count = result.numel(); at < count; ++at) results[at] = function(values[at]...);
    return result;
  };
  return apply(dense(input).template data_ptr<Value>(), dense(others).template data_ptr<Value>()...);
}

/// The same in whichever type holds both.
template <typename Function>
Tensor mapped_together(const Function& function, const Tensor& one, const Tensor& other) {
  return with_value_type(common_type(one, other),
                         [&]<typename Value>(Value) { return mapped<Value>(function, one, other); });
}

Tensor combined(Arithmetic arithmetic, const Tensor& left, const Tensor& right) {
  Tensor result = empty(broadcast(left.sizes(), right.sizes()));
  const auto in_runs = [&](const Tensor& operand) {
    const bool is_spaced = operand.dim() > 0 && operand.stride(-1) > 1;
    return (is_spaced ? operand.contiguous() : operand).to(kFloat).expand(result.sizes());
  };
  const Tensor one = in_runs(left);
  const Tensor other = in_runs(right);
  for_each_run<3>(result.sizes(), {&one.strides(), &other.strides(), &result.strides()},
                  [&, ones = one.data_ptr<float>(), others = other.data_ptr<float>(),
                   results = result.data_ptr<float>()](const auto& offsets, const auto& steps, Index count) {
                    // A run lies along an outer dimension where those inside it have one value.
                    const Index run = steps[0] > 1 || steps[1] > 1 ? 1 : count;
                    for (Index at = 0; at < count; at += run) {
                      kernels::combine(arithmetic, {ones + offsets[0] + at * steps[0], steps[0]},
                                       {others + offsets[1] + at * steps[1], steps[1]}, run,
                                       results + offsets[2] + at);
                    }
                  });
  return result;
}

template <typename Function>
Tensor exactly_or(Arithmetic arithmetic, const Function& of_wholes, const Term& left, const Term& right) {
  return common_type(*left, *right) == kLong ? mapped<std::int64_t>(of_wholes, *left, *right)
                                             : combined(arithmetic, *left, *right);
}

Tensor activated(kernels::Activation activation, const Tensor& input) {
  Tensor result = empty(input.sizes());
  kernels::activate(activation, input.contiguous().data_ptr<float>(), input.numel(),
                    result.data_ptr<float>());
  return result;
}

}  // namespace

Tensor operator+(const Term& left, const Term& right) {
  return exactly_or(Arithmetic::kAdd, std::plus(), left, right);
}

Tensor operator-(const Term& left, const Term& right) {
  return exactly_or(Arithmetic::kSubtract, std::minus(), left, right);
}

Tensor operator*(const Term& left, const Term& right) {
  return exactly_or(Arithmetic::kMultiply, std::multiplies(), left, right);
}

Tensor operator/(const Term& left, const Term& right) {
  return combined(Arithmetic::kDivide, *left, *right);
}

Tensor operator-(const Tensor& tensor) {
  return tensor * -1;
}

Tensor operator%(const Tensor& tensor, Index divisor) {
  return tensor.remainder(divisor);
}

void operator+=(const Tensor& target, const Term& term) {
  target.copy_(target + term);
}

void operator-=(const Tensor& target, const Term& term) {
  target.copy_(target - term);
}

Tensor operator<(const Term& left, const Term& right) {
  return mapped_together(std::less(), *left, *right);
}

Tensor operator>(const Term& left, const Term& right) {
  return right < left;
}

Tensor operator>=(const Term& left, const Term& right) {
  return mapped_together(std::greater_equal(), *left, *right);
}

Tensor operator==(const Term& left, const Term& right) {
  return mapped_together(std::equal_to(), *left, *right);
}

Tensor operator!=(const Term& left, const Term& right) {
  return ~(left == right);
}

Tensor operator&(const Tensor& left, const Tensor& right) {
  return left * right;
}

Tensor operator|(const Tensor& left, const Tensor& right) {
  return (left + right).clamp_max(1);
}

Tensor operator~(const Tensor& mask) {
  return 1 - mask;
}

Tensor Tensor::add(const Tensor& other, Scalar factor) const {
  return *this + factor * other;
}

Tensor Tensor::addcmul(const Tensor& one, const Tensor& other) const {
  return *this + one * other;
}

Tensor Tensor::remainder(Index divisor) const {
  if (type_ != kLong || divisor < 1) misfit("a remainder");
  return mapped<std::int64_t>([&](std::int64_t value) { return (value % divisor + divisor) % divisor; },
                              *this);
}

Tensor Tensor::div(Index divisor, std::string_view rounding) const {
  if (rounding != "floor") misfit("a way of rounding");
  return mapped<std::int64_t>([&](std::int64_t value) { return value / divisor; },
                              *this - remainder(divisor));
}

Tensor Tensor::clamp(Scalar least, Scalar most) const {
  return clamp_min(least).clamp_max(most);
}

Tensor Tensor::clamp_min(Scalar least) const {
  return with_value_type(type_ == kLong ? least.type : kFloat, [&]<typename Value>(Value) {
    return mapped<Value>(
        [bound = static_cast<Value>(least.value)](Value value) { return std::max(value, bound); }, *this);
  });
}

Tensor Tensor::clamp_max(Scalar most) const {
  return with_value_type(type_ == kLong ? most.type : kFloat, [&]<typename Value>(Value) {
    return mapped<Value>(
        [bound = static_cast<Value>(most.value)](Value value) { return std::min(value, bound); }, *this);
  });
}

Tensor Tensor::abs() const {
  return with_value_type(type_, [&]<typename Value>(Value) {
    return mapped<Value>([](Value value) { return std::abs(value); }, *this);
  });
}

Tensor Tensor::square() const {
  return *this * *this;
}

Tensor Tensor::sqrt() const {
  return mapped<float>([](float value) { return std::sqrt(value); }, *this);
}

Tensor Tensor::rsqrt() const {
  return 1 / sqrt();
}

Tensor Tensor::pow(double power) const {
  return mapped<float>([&](float value) { return std::pow(value, static_cast<float>(power)); }, *this);
}

Tensor Tensor::exp() const {
  return mapped<float>([](float value) { return std::exp(value); }, *this);
}

Tensor Tensor::log() const {
  return mapped<float>([](float value) { return std::log(value); }, *this);
}

Tensor Tensor::log2() const {
  return mapped<float>([](float value) { return std::log2(value); }, *this);
}

Tensor Tensor::sin() const {
  return mapped<float>([](float value) { return std::sin(value); }, *this);
}

Tensor Tensor::cos() const {
  return mapped<float>([](float value) { return std::cos(value); }, *this);
}

Tensor Tensor::isfinite() const {
  return mapped<float>([](float value) { return std::isfinite(value); }, *this);
}

Tensor Tensor::masked_fill(const Tensor& mask, Scalar value) const {
  return where(mask, full({}, value, type_), *this);
}

Tensor where(const Tensor& mask, const Tensor& chosen, const Tensor& otherwise) {
  return with_value_type(common_type(chosen, otherwise), [&]<typename Value>(Value) {
    return mapped<Value>([](Value is_chosen, Value one, Value other) { return is_chosen != 0 ? one : other; },
                         mask, chosen, otherwise);
  });
}

Tensor lerp(const Tensor& from, const Tensor& to, const Term& share) {
  return from + share * (to - from);
}

Tensor atan2(const Tensor& y, const Tensor& x) {
  return mapped<float>([](float rise, float run) { return std::atan2(rise, run); }, y, x);
}

Tensor relu(const Tensor& input) {
  return activated(kernels::Activation::kRelu, input);
}

Tensor leaky_relu(const Tensor& input, double slope) {
  return lerp(relu(input), input, slope);
}

Tensor elu(const Tensor& input) {
  return mapped<float>([](float value) { return value > 0 ? value : std::expm1(value); }, input);
}

Tensor gelu(const Tensor& input, std::string_view approximation) {
  if (approximation == "none") return activated(kernels::Activation::kGelu, input);
  // (1 + tanh(z)) / 2 is the sigmoid of 2 z, and SiLU is x times the sigmoid of x.
  const Tensor slope = (1 + 0.044715 * input.square()) * std::sqrt(8 / std::numbers::pi);
  return silu(slope * input) / slope;
}

Tensor silu(const Tensor& input) {
  return activated(kernels::Activation::kSilu, input);
}

Tensor sigmoid(const Tensor& input) {
  return 1 / (1 + (-input).exp());
}

}  // namespace terpsi::tensor

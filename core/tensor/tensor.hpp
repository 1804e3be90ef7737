#pragma once

#include <concepts>
#include <memory>
#include <optional>
#include <string_view>
#include <tuple>

#include "core/tensor/sizes.hpp"

/// The light back end: a strided tensor on the CPU, with no gradients. It has the part of LibTorch's
/// interface that the networks use when they run. Names and meanings are LibTorch's, so its manual serves for
/// both, and only differences are noted here. A misfit of shapes or an index out of range throws Error.
namespace terpsi::tensor {

/// There is no type for masks: they are whole numbers, 0 or 1.
enum Type { kFloat, kLong };

struct Scalar {
  template <typename Number>
  requires std::is_arithmetic_v<Number> Scalar(Number number)  // NOLINT(google-explicit-constructor)
      : value(static_cast<double>(number)), type(std::is_integral_v<Number> ? kLong : kFloat) {}

  double value;
  Type type;
};

/// Copies and views share their values. A dimension below 0 counts from the last.
class Tensor {
 public:
  Tensor() = default;
  /// Contiguous. Its values are zeros if `is_zeroed`, and else anything.
  Tensor(const Sizes& sizes, Type type, bool is_zeroed);
  Tensor(const Tensor&) = default;
  Tensor(Tensor&&) = default;
  // LibTorch fills a temporary that is assigned to. Here that does not compile: use copy_().
  Tensor& operator=(const Tensor&) & = default;
  Tensor& operator=(Tensor&&) & = default;
  ~Tensor() = default;

  [[nodiscard]] bool defined() const { return storage_ != nullptr; }
  [[nodiscard]] Type scalar_type() const { return type_; }
  [[nodiscard]] Index dim() const { return sizes_.size(); }
  [[nodiscard]] const Sizes& sizes() const { return sizes_; }
  [[nodiscard]] const Sizes& strides() const { return strides_; }
  [[nodiscard]] Index size(Index dimension) const { return sizes_[axis(dimension)]; }
  [[nodiscard]] Index stride(Index dimension) const { return strides_[axis(dimension)]; }
  [[nodiscard]] Index numel() const { return sizes_.product(); }
  [[nodiscard]] bool is_contiguous() const;
  /// `dimension`, counted from the first.
  [[nodiscard]] Index axis(Index dimension) const {
    if (dimension < -dim() || dimension >= dim()) misfit("a dimension");
    return dimension < 0 ? dimension + dim() : dimension;
  }
  /// Throws that `what` does not fit this tensor.
  [[noreturn]] void misfit(std::string_view what) const;

  /// Value is float or std::int64_t. kernels::kOverreach values may be read past the last.
  template <typename Value>
  [[nodiscard]] Value* data_ptr() const {
    if (!defined() || std::is_integral_v<Value> != (type_ == kLong)) misfit("a type");
    return reinterpret_cast<Value*>(first_);
  }
  template <typename Value>
  [[nodiscard]] Value item() const {
    if (numel() != 1) misfit("a single value");
    return type_ == kLong ? static_cast<Value>(*data_ptr<std::int64_t>())
                          : static_cast<Value>(*data_ptr<float>());
  }

  // Views.
  [[nodiscard]] Tensor narrow(Index dimension, Index first, Index count) const;
  [[nodiscard]] Tensor slice(Index dimension, Index first, std::optional<Index> end = {},
                             Index step = 1) const;
  [[nodiscard]] Tensor select(Index dimension, Index place) const;
  Tensor operator[](Index place) const { return select(0, place); }
  [[nodiscard]] Tensor unsqueeze(Index dimension) const;
  [[nodiscard]] Tensor squeeze(Index dimension) const;
  [[nodiscard]] Tensor transpose(Index one, Index other) const;
  [[nodiscard]] Tensor t() const { return transpose(0, 1); }
  [[nodiscard]] Tensor permute(const Sizes& order) const;
  [[nodiscard]] Tensor expand(const Sizes& wanted) const;
  [[nodiscard]] Tensor expand_as(const Tensor& other) const { return expand(other.sizes_); }
  [[nodiscard]] std::vector<Tensor> unbind(Index dimension) const;
  [[nodiscard]] std::vector<Tensor> split_with_sizes(const std::vector<Index>& counts,
                                                     Index dimension = 0) const;
  [[nodiscard]] std::vector<Tensor> split(Index count, Index dimension) const;
  [[nodiscard]] std::vector<Tensor> chunk(Index chunks, Index dimension) const {
    return split((size(dimension) + chunks - 1) / chunks, dimension);
  }

  // Views of a contiguous tensor, and otherwise copies.
  [[nodiscard]] Tensor reshape(Sizes wanted) const;
  [[nodiscard]] Tensor view(const Sizes& wanted) const { return reshape(wanted); }
  [[nodiscard]] Tensor view_as(const Tensor& other) const { return reshape(other.sizes_); }
  [[nodiscard]] Tensor flatten(Index first = 0, Index last = -1) const;
  [[nodiscard]] Tensor unflatten(Index dimension, const Sizes& parts) const;
  [[nodiscard]] Tensor contiguous() const;
  [[nodiscard]] Tensor to(Type type) const;
  [[nodiscard]] Tensor cpu() const { return *this; }
  [[nodiscard]] Tensor detach() const { return *this; }

  /// cat() with `more`. A tensor that grows by this alone is seldom copied, since it leaves room to grow
  /// into. Its copies may go on separately, but on one thread.
  [[nodiscard]] Tensor appended(const Tensor& more, Index dimension) const;

  // NOLINTBEGIN(readability-identifier-naming): LibTorch's names for changes in place
  void copy_(const Tensor& source) const;
  void fill_(Scalar value) const;
  // NOLINTEND(readability-identifier-naming)

  // Arithmetic.
  [[nodiscard]] Tensor add(const Tensor& other, Scalar factor) const;
  [[nodiscard]] Tensor addcmul(const Tensor& one, const Tensor& other) const;
  /// Of whole numbers. `rounding` is "floor".
  [[nodiscard]] Tensor div(Index divisor, std::string_view rounding) const;
  [[nodiscard]] Tensor remainder(Index divisor) const;
  [[nodiscard]] Tensor clamp(Scalar least, Scalar most) const;
  [[nodiscard]] Tensor clamp_min(Scalar least) const;
  [[nodiscard]] Tensor clamp_max(Scalar most) const;
  [[nodiscard]] Tensor abs() const;
  [[nodiscard]] Tensor square() const;
  [[nodiscard]] Tensor sqrt() const;
  [[nodiscard]] Tensor rsqrt() const;
  [[nodiscard]] Tensor pow(double power) const;
  [[nodiscard]] Tensor exp() const;
  [[nodiscard]] Tensor log() const;
  [[nodiscard]] Tensor log2() const;
  [[nodiscard]] Tensor sin() const;
  [[nodiscard]] Tensor cos() const;
  [[nodiscard]] Tensor isfinite() const;
  [[nodiscard]] Tensor masked_fill(const Tensor& mask, Scalar value) const;
  [[nodiscard]] Tensor mm(const Tensor& right) const;
  [[nodiscard]] Tensor mv(const Tensor& right) const { return mm(right); }
  [[nodiscard]] Tensor bmm(const Tensor& right) const { return mm(right); }

  // Along a dimension, or with none over all values.
  [[nodiscard]] Tensor sum(const Sizes& dimensions, bool keepdim = false) const;
  [[nodiscard]] Tensor mean(const Sizes& dimensions, bool keepdim = false) const;
  [[nodiscard]] Tensor mean() const { return reshape({-1}).mean(0); }
  [[nodiscard]] Tensor amax(Index dimension) const;
  [[nodiscard]] Tensor max() const { return reshape({-1}).amax(0); }
  [[nodiscard]] Tensor argmax(Index dimension) const;
  [[nodiscard]] Tensor argmax() const { return reshape({-1}).argmax(0); }
  [[nodiscard]] Tensor any(Index dimension) const;
  [[nodiscard]] Tensor any() const { return reshape({-1}).any(0); }
  [[nodiscard]] Tensor all(Index dimension) const;
  [[nodiscard]] Tensor all() const { return reshape({-1}).all(0); }
  [[nodiscard]] Tensor softmax(Index dimension) const;
  [[nodiscard]] Tensor cumsum(Index dimension) const;
  /// Only the values, and not their places.
  [[nodiscard]] std::tuple<Tensor> cummax(Index dimension) const;
  [[nodiscard]] std::tuple<Tensor> cummin(Index dimension) const;
  [[nodiscard]] std::tuple<Tensor> sort(Index dimension) const;
  [[nodiscard]] Tensor argsort(Index dimension, bool descending) const;
  /// Only of the first `order`.
  [[nodiscard]] Tensor diff(Index order, Index dimension) const;

  // Rearranging.
  [[nodiscard]] Tensor index_select(Index dimension, const Tensor& places) const;
  [[nodiscard]] Tensor index_add(Index dimension, const Tensor& places, const Tensor& terms) const;
  [[nodiscard]] Tensor gather(Index dimension, const Tensor& places) const;
  [[nodiscard]] Tensor repeat(const Sizes& times) const;
  [[nodiscard]] Tensor repeat_interleave(Index times, Index dimension = 0) const;
  [[nodiscard]] Tensor roll(Index shift, Index dimension) const;
  [[nodiscard]] Tensor flip(Index dimension) const;

 private:
  struct Storage;

  [[nodiscard]] Index value_size() const { return type_ == kLong ? sizeof(std::int64_t) : sizeof(float); }

  std::shared_ptr<Storage> storage_;
  std::byte* first_ = nullptr;
  Sizes sizes_, strides_;
  Type type_ = kFloat;
};

/// A tensor or a number, as an operand.
class Term {
 public:
  // NOLINTBEGIN(google-explicit-constructor)
  Term(const Tensor& given) : given_(&given) {}
  template <std::convertible_to<Scalar> Number>
  Term(Number number) : Term(Scalar(number), 0) {}
  // NOLINTEND(google-explicit-constructor)

  const Tensor& operator*() const { return given_ != nullptr ? *given_ : own_; }

 private:
  Term(Scalar number, int /*overload*/);

  const Tensor* given_ = nullptr;
  Tensor own_;
};

Tensor operator+(const Term& left, const Term& right);
Tensor operator-(const Term& left, const Term& right);
Tensor operator*(const Term& left, const Term& right);
Tensor operator/(const Term& left, const Term& right);
Tensor operator-(const Tensor& tensor);
Tensor operator%(const Tensor& tensor, Index divisor);
void operator+=(const Tensor& target, const Term& term);
void operator-=(const Tensor& target, const Term& term);

Tensor operator<(const Term& left, const Term& right);
Tensor operator>(const Term& left, const Term& right);
Tensor operator>=(const Term& left, const Term& right);
Tensor operator==(const Term& left, const Term& right);
Tensor operator!=(const Term& left, const Term& right);

/// Of masks.
Tensor operator&(const Tensor& left, const Tensor& right);
Tensor operator|(const Tensor& left, const Tensor& right);
Tensor operator~(const Tensor& mask);

}  // namespace terpsi::tensor

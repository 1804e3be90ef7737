#include "core/tensor/kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/tensor/kernels.cpp"
#include <hwy/foreach_target.h>
// The others must come after that one.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace terpsi::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::CappedTag<float, 16>;
using Single = hn::CappedTag<float, 1>;

/// Calls `step(tag, at)` for whole vectors, and then for each value that is left.
template <typename Step>
HWY_INLINE void across(Index count, const Step& step) {
  const auto lanes = static_cast<Index>(hn::Lanes(Wide()));
  Index at = 0;
  for (; at + lanes <= count; at += lanes) step(Wide(), at);
  for (; at < count; ++at) step(Single(), at);
}

template <typename Tag>
HWY_INLINE auto load(Tag tag, const float* from) {
  return hn::LoadU(tag, from);
}

template <typename Tag>
HWY_INLINE auto load(Tag tag, const std::uint16_t* from) {
  return hn::PromoteTo(
      tag, hn::LoadU(hn::Rebind<hwy::float16_t, Tag>(), reinterpret_cast<const hwy::float16_t*>(from)));
}

template <typename Tag>
HWY_INLINE float total(Tag tag, hn::Vec<Tag> values) {
  return hn::GetLane(hn::SumOfLanes(tag, values));
}

/// The sum of `term(tag, at)` across `count` values.
template <typename Term>
HWY_INLINE float sum_across(Index count, const Term& term) {
  const auto lanes = static_cast<Index>(hn::Lanes(Wide()));
  auto sums = hn::Zero(Wide());
  Index at = 0;
  for (; at + lanes <= count; at += lanes) sums = hn::Add(sums, term(Wide(), at));
  float sum = total(Wide(), sums);
  for (; at < count; ++at) sum += hn::GetLane(term(Single(), at));
  return sum;
}

/// Adds to `sums` the products of `Count` rows of `many` with `one`, from `first` to `end`. Several at once
/// keep the multipliers busy.
template <Index Count, typename Tag>
HWY_INLINE void add_products(Tag tag, const float* many, Index stride, const float* one, Index first,
                             Index end, float* sums) {
  if (first == end) return;
  std::array<hn::Vec<Tag>, Count> products;
  products.fill(hn::Zero(tag));
  for (Index at = first; at < end; at += static_cast<Index>(hn::Lanes(tag))) {
    const auto values = hn::LoadU(tag, one + at);
#pragma GCC unroll 8
    for (Index row = 0; row < Count; ++row)
      products[row] = hn::MulAdd(load(tag, many + row * stride + at), values, products[row]);
  }
#pragma GCC unroll 8
  for (Index row = 0; row < Count; ++row) sums[row] += total(tag, products[row]);
}

/// The same over all of `width`: whole vectors, and then each value that is left.
template <Index Count>
HWY_INLINE void add_dots(const float* many, Index stride, const float* one, Index width, float* sums) {
  const Index whole = width - width % static_cast<Index>(hn::Lanes(Wide()));
  add_products<Count>(Wide(), many, stride, one, 0, whole, sums);
  add_products<Count>(Single(), many, stride, one, whole, width, sums);
}

template <Index Count>
HWY_INLINE void add_outputs(const Affine<float>& map, Index first, const float* input, Index rows,
                            float* result) {
  const float* weights = map.weights + first * map.inputs;
  for (Index row = 0; row < rows; ++row) {
    float* sums = result + row * map.outputs + first;
    for (Index output = 0; output < Count; ++output) sums[output] += map.bias[first + output];
    add_dots<Count>(weights, map.inputs, input + row * map.inputs, map.inputs, sums);
  }
}

/// Each weight comes from memory once, however many rows there are.
void map_by_floats(const Affine<float>& map, const float* input, Index rows, float* result) {
  constexpr Index kTogether = 8;
  Index first = 0;
  for (; first + kTogether <= map.outputs; first += kTogether)
    add_outputs<kTogether>(map, first, input, rows, result);
  for (; first < map.outputs; ++first) add_outputs<1>(map, first, input, rows, result);
}

// As many sums as the registers hold, beside a row of weights.
constexpr Index kMostVectors = HWY_TARGET <= HWY_AVX3 || HWY_ARCH_ARM_A64 ? 4 : 2;

/// A tile of a product, from `row` and `column`. Each weight is read once for all its rows, and no sum
/// crosses lanes.
template <Index Rows, Index Vectors, typename Weight>
HWY_NOINLINE void multiply_tile(const Product<Weight>& product, Index row, Index column) {
  const Wide tag;
  const auto lanes = static_cast<Index>(hn::Lanes(tag));
  std::array<hn::Vec<Wide>, Rows * Vectors> sums;
#pragma GCC unroll 24
  for (auto& sum : sums) sum = hn::Zero(tag);
  const float* left = product.left + row * product.left_row_step;
  const Weight* right = product.right + column;
  for (Index at = 0; at < product.depth; ++at, left += product.left_depth_step, right += product.right_step) {
    std::array<hn::Vec<Wide>, Vectors> weights;
#pragma GCC unroll 4
    for (Index vector = 0; vector < Vectors; ++vector) weights[vector] = load(tag, right + vector * lanes);
#pragma GCC unroll 6
    for (Index own = 0; own < Rows; ++own) {
      const auto factor = hn::Set(tag, left[own * product.left_row_step]);
#pragma GCC unroll 4
      for (Index vector = 0; vector < Vectors; ++vector)
        sums[own * Vectors + vector] = hn::MulAdd(weights[vector], factor, sums[own * Vectors + vector]);
    }
  }
  std::array<hn::Vec<Wide>, Rows * Vectors> done;  // indexed in a loop, which would keep `sums` in memory
#pragma GCC unroll 24
  for (Index sum = 0; sum < Rows * Vectors; ++sum) done[sum] = sums[sum];
  for (Index vector = 0; vector < Vectors; ++vector, column += lanes) {
    const auto count = static_cast<std::size_t>(std::min(lanes, product.columns - column));
    const auto bias = product.bias != nullptr ? hn::LoadN(tag, product.bias + column, count) : hn::Zero(tag);
    for (Index own = 0; own < Rows; ++own) {
      float* result = product.result + (row + own) * product.result_step + column;
      auto sum = hn::Add(done[own * Vectors + vector], bias);
      if (product.adds) sum = hn::Add(sum, hn::LoadN(tag, result, count));
      hn::StoreN(sum, tag, result, count);
    }
  }
}

template <Index Vectors, typename Weight>
HWY_INLINE void multiply_strip(const Product<Weight>& product, Index column) {
  Index row = 0;
  for (; row + 6 <= product.rows; row += 6) multiply_tile<6, Vectors>(product, row, column);
  if (row + 3 <= product.rows) multiply_tile<3, Vectors>(product, std::exchange(row, row + 3), column);
  if (row + 2 <= product.rows) multiply_tile<2, Vectors>(product, std::exchange(row, row + 2), column);
  if (row < product.rows) multiply_tile<1, Vectors>(product, row, column);
}

/// In strips of `Vectors`, and what is left in a narrower one.
template <Index Vectors, typename Weight>
HWY_INLINE void multiply_from(const Product<Weight>& product, Index column) {
  const auto lanes = static_cast<Index>(hn::Lanes(Wide()));
  for (; column + (Vectors - 1) * lanes < product.columns; column += Vectors * lanes)
    multiply_strip<Vectors>(product, column);
  if constexpr (Vectors > 1) multiply_from<Vectors - 1>(product, column);
}

void multiply_floats(const Product<float>& product) {
  multiply_from<kMostVectors>(product, 0);
}

void multiply_halves(const Product<std::uint16_t>& product) {
  multiply_from<kMostVectors>(product, 0);
}

bool widen(const std::uint16_t* halves, Index count, float* result) {
  constexpr std::uint16_t kExponent = 0x7C00;
  across(count, [&](auto tag, Index at) HWY_ATTR { hn::StoreU(load(tag, halves + at), tag, result + at); });
  const hn::Repartition<std::uint16_t, Wide> tag;
  auto highest = hn::Zero(tag);
  for (Index at = 0; at < count; at += static_cast<Index>(hn::Lanes(tag)))
    highest = hn::Max(highest, hn::And(hn::LoadN(tag, halves + at, count - at), hn::Set(tag, kExponent)));
  return hn::ReduceMax(tag, highest) != kExponent;
}

template <typename Combine>
HWY_INLINE void combine_by(const Combine& combined, Operand left, Operand right, Index count, float* result) {
  const auto read = [](auto tag, Operand operand, Index at) HWY_ATTR {
    return operand.step == 0 ? hn::Set(tag, *operand.first) : hn::LoadU(tag, operand.first + at);
  };
  across(count, [&](auto tag, Index at) HWY_ATTR {
    hn::StoreU(combined(read(tag, left, at), read(tag, right, at)), tag, result + at);
  });
}

void combine(Arithmetic arithmetic, Operand left, Operand right, Index count, float* result) {
  switch (arithmetic) {
    case Arithmetic::kAdd:
      return combine_by([](auto a, auto b) HWY_ATTR { return hn::Add(a, b); }, left, right, count, result);
    case Arithmetic::kSubtract:
      return combine_by([](auto a, auto b) HWY_ATTR { return hn::Sub(a, b); }, left, right, count, result);
    case Arithmetic::kMultiply:
      return combine_by([](auto a, auto b) HWY_ATTR { return hn::Mul(a, b); }, left, right, count, result);
    case Arithmetic::kDivide:
      return combine_by([](auto a, auto b) HWY_ATTR { return hn::Div(a, b); }, left, right, count, result);
  }
}

void normalise(const float* input, const float* gain, const float* bias, Index width, float least_variance,
               float* result) {
  const auto count = static_cast<float>(width);
  const float mean =
      sum_across(width, [&](auto tag, Index at) HWY_ATTR { return load(tag, input + at); }) / count;
  const auto centred = [&](auto tag, Index at)
                           HWY_ATTR { return hn::Sub(load(tag, input + at), hn::Set(tag, mean)); };
  const float squares = sum_across(
      width, [&](auto tag, Index at) HWY_ATTR { return hn::Mul(centred(tag, at), centred(tag, at)); });
  const float scale = 1 / std::sqrt(squares / count + least_variance);
  across(width, [&](auto tag, Index at) HWY_ATTR {
    const auto plain = hn::Mul(centred(tag, at), hn::Set(tag, scale));
    hn::StoreU(gain != nullptr ? hn::MulAdd(plain, load(tag, gain + at), load(tag, bias + at)) : plain, tag,
               result + at);
  });
}

/// Never so small that it is subnormal, which is slow.
template <typename Tag>
HWY_INLINE auto exp_of(Tag tag, hn::Vec<Tag> power) {
  return hn::Exp(tag, hn::Max(power, hn::Set(tag, -60.0F)));
}

template <typename Tag>
HWY_INLINE auto gelu_of(Tag tag, hn::Vec<Tag> x) {
  // erfc by formula 7.1.26 of Abramowitz and Stegun.
  constexpr float kSlope = 0.3275911F;
  constexpr std::array kTerms = {1.061405429F, -1.453152027F, 1.421413741F, -0.284496736F, 0.254829592F};
  const auto z = hn::Mul(hn::Abs(x), hn::Set(tag, 1 / std::numbers::sqrt2_v<float>));
  const auto t = hn::Div(hn::Set(tag, 1.0F), hn::MulAdd(z, hn::Set(tag, kSlope), hn::Set(tag, 1.0F)));
  auto tail = hn::Zero(tag);
#pragma GCC unroll 5
  for (const float term : kTerms) tail = hn::Mul(hn::Add(tail, hn::Set(tag, term / 2)), t);
  tail = hn::Mul(tail, exp_of(tag, hn::Neg(hn::Mul(z, z))));
  return hn::NegMulAdd(hn::Abs(x), tail, hn::Max(x, hn::Zero(tag)));
}

void activate(Activation activation, const float* values, Index count, float* result) {
  const Wide tag;
  for (Index at = 0; at < count; at += static_cast<Index>(hn::Lanes(tag))) {
    auto x = hn::LoadN(tag, values + at, count - at);
    if (activation == Activation::kRelu) {
      x = hn::Max(x, hn::Zero(tag));
    } else if (activation == Activation::kGelu) {
      x = gelu_of(tag, x);
    } else {
      x = hn::Div(x, hn::Add(hn::Set(tag, 1.0F), exp_of(tag, hn::Min(hn::Neg(x), hn::Set(tag, 60.0F)))));
    }
    hn::StoreN(x, tag, result + at, count - at);
  }
}

void softmax(float* scores, float scale, const float* bias, Index count) {
  const Wide tag;
  const auto lanes = static_cast<Index>(hn::Lanes(tag));
  auto highest = hn::Set(tag, -INFINITY);
  for (Index at = 0; at < count; at += lanes) {
    const auto own = hn::MulAdd(hn::LoadN(tag, scores + at, count - at), hn::Set(tag, scale),
                                bias != nullptr ? hn::LoadN(tag, bias + at, count - at) : hn::Zero(tag));
    hn::StoreN(own, tag, scores + at, count - at);
    highest = hn::IfThenElse(hn::FirstN(tag, count - at), hn::Max(highest, own), highest);
  }
  highest = hn::MaxOfLanes(tag, highest);
  auto sum = hn::Zero(tag);
  for (Index at = 0; at < count; at += lanes) {
    const auto weights = hn::IfThenElseZero(
        hn::FirstN(tag, count - at), exp_of(tag, hn::Sub(hn::LoadN(tag, scores + at, count - at), highest)));
    hn::StoreN(weights, tag, scores + at, count - at);
    sum = hn::Add(sum, weights);
  }
  const auto share = hn::Div(hn::Set(tag, 1.0F), hn::SumOfLanes(tag, sum));
  for (Index at = 0; at < count; at += lanes)
    hn::StoreN(hn::Mul(hn::LoadN(tag, scores + at, count - at), share), tag, scores + at, count - at);
}

/// Adds to the scores of `Count` keys, unless all are masked so deeply that nothing would change.
template <Index Count>
HWY_INLINE void add_scores(const float* query, const float* keys, Index stride, Index width, float* scores) {
  constexpr float kMasked = -5e8F;
  if (*std::max_element(scores, scores + Count) < kMasked) return;
  std::array<float, Count> sums{};
  add_dots<Count>(keys, stride, query, width, sums.data());
  const float scale = 1 / std::sqrt(static_cast<float>(width));
  for (Index key = 0; key < Count; ++key) scores[key] += scale * sums[key];
}

void attend(const float* query, Vectors keys, Vectors values, Index width, float* scores, float* result) {
  constexpr Index kTogether = 4;
  const Index grouped = keys.count - keys.count % kTogether;
  for (Index key = 0; key < grouped; key += kTogether)
    add_scores<kTogether>(query, keys.first + key * keys.stride, keys.stride, width, scores + key);
  for (Index key = grouped; key < keys.count; ++key)
    add_scores<1>(query, keys.first + key * keys.stride, keys.stride, width, scores + key);
  softmax(scores, 1, nullptr, keys.count);
  across(width, [&](auto tag, Index at) HWY_ATTR {
    const auto weighted = [&](Index key, auto mixed) HWY_ATTR {
      return hn::MulAdd(hn::Set(tag, scores[key]), load(tag, values.first + key * values.stride + at), mixed);
    };
    // Several sums, so that none waits for its last addition.
    std::array<hn::Vec<decltype(tag)>, kTogether> sums;
    sums.fill(hn::Zero(tag));
    for (Index key = 0; key < grouped; key += kTogether) {
#pragma GCC unroll 4
      for (Index own = 0; own < kTogether; ++own) sums[own] = weighted(key + own, sums[own]);
    }
    auto mixed = hn::Add(hn::Add(sums[0], sums[1]), hn::Add(sums[2], sums[3]));
    for (Index key = grouped; key < values.count; ++key) mixed = weighted(key, mixed);
    hn::StoreU(mixed, tag, result + at);
  });
}

/// Each lane keeps its column's window sorted, with no branch.
template <typename Tag>
HWY_INLINE void medians_down(Tag tag, const float* values, Index rows, Index stride, float* medians) {
  constexpr Index kSize = 2 * kMedianReach + 1;
  const auto at = [&](Index row) HWY_ATTR {
    if (row < 0 || row >= rows) {
      const Index folded = (row < 0 ? -1 - row : row) % (2 * rows);
      row = std::min(folded, 2 * rows - 1 - folded);
    }
    return load(tag, values + row * stride);
  };
  const auto above_all = hn::Set(tag, INFINITY);
  std::array<hn::Vec<Tag>, kSize + 1> window;
  window.fill(above_all);
  for (Index row = -2 * kMedianReach; row < rows; ++row) {
    const auto leaving = row > 0 ? at(row - kMedianReach - 1) : above_all;
    const auto arriving = at(row + kMedianReach);
    auto before = hn::Neg(above_all);
#pragma GCC unroll 31
    for (Index place = 0; place < kSize; ++place) {
      const auto kept = hn::IfThenElse(hn::Lt(window[place], leaving), window[place], window[place + 1]);
      window[place] = hn::Min(hn::Max(before, arriving), kept);
      before = kept;
    }
    if (row >= 0) hn::StoreU(window[kMedianReach], tag, medians + row * stride);
  }
}

void running_medians(const float* values, Index rows, Index columns, float* medians) {
  across(columns, [&](auto tag, Index column)
                      HWY_ATTR { medians_down(tag, values + column, rows, columns, medians + column); });
}

bool widens_natively() {
  return HWY_TARGET <= HWY_AVX2 || HWY_ARCH_ARM_A64;
}

const char* own_name() {
  return hwy::TargetName(HWY_TARGET);
}

}  // namespace terpsi::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace terpsi::kernels {

// NOLINTBEGIN(modernize-avoid-c-arrays,readability-identifier-naming): Highway's tables
HWY_EXPORT(own_name);
HWY_EXPORT(map_by_floats);
HWY_EXPORT(widens_natively);
HWY_EXPORT(multiply_floats);
HWY_EXPORT(multiply_halves);
HWY_EXPORT(widen);
HWY_EXPORT(combine);
HWY_EXPORT(normalise);
HWY_EXPORT(activate);
HWY_EXPORT(softmax);
HWY_EXPORT(attend);
HWY_EXPORT(running_medians);
// NOLINTEND(modernize-avoid-c-arrays,readability-identifier-naming)

std::string_view instruction_set() {
  return HWY_DYNAMIC_DISPATCH(own_name)();
}

void add_mapped(const Affine<float>& map, const float* input, Index rows, float* result) {
  HWY_DYNAMIC_DISPATCH(map_by_floats)(map, input, rows, result);
}

void add_mapped(const Affine<std::uint16_t>& map, const float* input, Index rows, float* result) {
  for (Index first = 0; first < map.outputs; first += kPanel) {
    multiply(Product<std::uint16_t>{rows, map.inputs, std::min(kPanel, map.outputs - first), input,
                                    map.inputs, 1, map.weights + first * map.inputs, kPanel, map.bias + first,
                                    result + first, map.outputs, /*adds=*/true});
  }
}

bool has_fast_halves() {
  return HWY_DYNAMIC_DISPATCH(widens_natively)();
}

void multiply(const Product<float>& product) {
  HWY_DYNAMIC_DISPATCH(multiply_floats)(product);
}

void multiply(const Product<std::uint16_t>& product) {
  HWY_DYNAMIC_DISPATCH(multiply_halves)(product);
}

bool widen(const std::uint16_t* halves, Index count, float* result) {
  return HWY_DYNAMIC_DISPATCH(widen)(halves, count, result);
}

void combine(Arithmetic arithmetic, Operand left, Operand right, Index count, float* result) {
  HWY_DYNAMIC_DISPATCH(combine)(arithmetic, left, right, count, result);
}

void normalise(const float* input, const float* gain, const float* bias, Index width, float* result) {
  normalise(input, gain, bias, width, 1e-5F, result);
}

void normalise(const float* input, const float* gain, const float* bias, Index width, float least_variance,
               float* result) {
  HWY_DYNAMIC_DISPATCH(normalise)(input, gain, bias, width, least_variance, result);
}

void activate(Activation activation, const float* values, Index count, float* result) {
  HWY_DYNAMIC_DISPATCH(activate)(activation, values, count, result);
}

void softmax(float* scores, float scale, const float* bias, Index count) {
  HWY_DYNAMIC_DISPATCH(softmax)(scores, scale, bias, count);
}

void attend(const float* query, Vectors keys, Vectors values, Index width, float* scores, float* result) {
  HWY_DYNAMIC_DISPATCH(attend)(query, keys, values, width, scores, result);
}

void running_medians(const float* values, Index rows, Index columns, float* medians) {
  HWY_DYNAMIC_DISPATCH(running_medians)(values, rows, columns, medians);
}

}  // namespace terpsi::kernels
#endif

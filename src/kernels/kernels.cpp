#include "terpsi/kernels/kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace terpsi::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::CappedTag<float, 16>;
using Single = hn::CappedTag<float, 1>;

/// Calls `step(tag, at)` for whole vectors, and then for each value that is left.
template <typename Step>
HWY_INLINE void across(long count, const Step& step) {
  const auto lanes = static_cast<long>(hn::Lanes(Wide()));
  long at = 0;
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
HWY_INLINE float sum_across(long count, const Term& term) {
  const auto lanes = static_cast<long>(hn::Lanes(Wide()));
  auto sums = hn::Zero(Wide());
  long at = 0;
  for (; at + lanes <= count; at += lanes) sums = hn::Add(sums, term(Wide(), at));
  float sum = total(Wide(), sums);
  for (; at < count; ++at) sum += hn::GetLane(term(Single(), at));
  return sum;
}

/// Adds to `sums` the products of `Count` rows of `many` with `one`, from `first` to `end`. Several at once
/// keep the multipliers busy.
template <long Count, typename Tag>
HWY_INLINE void add_products(Tag tag, const float* many, long stride, const float* one, long first, long end,
                             float* sums) {
  if (first == end) return;
  std::array<hn::Vec<Tag>, Count> products;
  products.fill(hn::Zero(tag));
  for (long at = first; at < end; at += static_cast<long>(hn::Lanes(tag))) {
    const auto values = hn::LoadU(tag, one + at);
#pragma GCC unroll 8
    for (long row = 0; row < Count; ++row)
      products[row] = hn::MulAdd(load(tag, many + row * stride + at), values, products[row]);
  }
#pragma GCC unroll 8
  for (long row = 0; row < Count; ++row) sums[row] += total(tag, products[row]);
}

/// The same over all of `width`: whole vectors, and then each value that is left.
template <long Count>
HWY_INLINE void add_dots(const float* many, long stride, const float* one, long width, float* sums) {
  const long whole = width - width % static_cast<long>(hn::Lanes(Wide()));
  add_products<Count>(Wide(), many, stride, one, 0, whole, sums);
  add_products<Count>(Single(), many, stride, one, whole, width, sums);
}

template <long Count>
HWY_INLINE void add_outputs(const Affine<float>& map, long first, const float* input, long rows,
                            float* result) {
  const float* weights = map.weights + first * map.inputs;
  for (long row = 0; row < rows; ++row) {
    float* sums = result + row * map.outputs + first;
    for (long output = 0; output < Count; ++output) sums[output] += map.bias[first + output];
    add_dots<Count>(weights, map.inputs, input + row * map.inputs, map.inputs, sums);
  }
}

/// Each weight comes from memory once, however many rows there are.
void map_by_floats(const Affine<float>& map, const float* input, long rows, float* result) {
  constexpr long kTogether = 8;
  long first = 0;
  for (; first + kTogether <= map.outputs; first += kTogether)
    add_outputs<kTogether>(map, first, input, rows, result);
  for (; first < map.outputs; ++first) add_outputs<1>(map, first, input, rows, result);
}

/// One panel for `Rows` rows. Each weight is widened once for all of them, and no sum crosses lanes.
template <long Rows>
HWY_INLINE void add_panel(const Affine<std::uint16_t>& map, long first, const float* input, float* result) {
  // As many sums as the registers hold.
  constexpr long kVectors = HWY_TARGET <= HWY_AVX3 || Rows <= 2 ? 4 : 2;
  const Wide tag;
  const auto lanes = static_cast<long>(hn::Lanes(tag));
  const long count = std::min(kPanel, map.outputs - first);
  std::array<std::array<float, kPanel>, Rows> panel_sums;
  for (long column = 0; column < count; column += kVectors * lanes) {
    std::array<hn::Vec<Wide>, Rows * kVectors> sums;
#pragma GCC unroll 16
    for (auto& sum : sums) sum = hn::Zero(tag);
    const std::uint16_t* weights = map.weights + first * map.inputs + column;
    for (long at = 0; at < map.inputs; ++at, weights += kPanel) {
#pragma GCC unroll 4
      for (long vector = 0; vector < kVectors; ++vector) {
        const auto widened = load(tag, weights + vector * lanes);
#pragma GCC unroll 4
        for (long row = 0; row < Rows; ++row) {
          auto& sum = sums[row * kVectors + vector];
          sum = hn::MulAdd(widened, hn::Set(tag, input[row * map.inputs + at]), sum);
        }
      }
    }
#pragma GCC unroll 16
    for (long sum = 0; sum < Rows * kVectors; ++sum)
      hn::StoreU(sums[sum], tag, &panel_sums[sum / kVectors][column + sum % kVectors * lanes]);
  }
  for (long row = 0; row < Rows; ++row) {
    float* own = result + row * map.outputs + first;
    across(count, [&](auto part, long at) HWY_ATTR {
      hn::StoreU(hn::Add(hn::Add(load(part, &panel_sums[row][at]), load(part, map.bias + first + at)),
                         load(part, own + at)),
                 part, own + at);
    });
  }
}

void map_by_halves(const Affine<std::uint16_t>& map, const float* input, long rows, float* result) {
  for (long first = 0; first < map.outputs; first += kPanel) {
    long row = 0;
    for (; row + 4 <= rows; row += 4)
      add_panel<4>(map, first, input + row * map.inputs, result + row * map.outputs);
    for (; row + 2 <= rows; row += 2)
      add_panel<2>(map, first, input + row * map.inputs, result + row * map.outputs);
    if (row < rows) add_panel<1>(map, first, input + row * map.inputs, result + row * map.outputs);
  }
}

void normalise(const float* input, const float* gain, const float* bias, long width, float* result) {
  constexpr float kLeastVariance = 1e-5F;
  const auto count = static_cast<float>(width);
  const float mean =
      sum_across(width, [&](auto tag, long at) HWY_ATTR { return load(tag, input + at); }) / count;
  const auto centred = [&](auto tag, long at)
                           HWY_ATTR { return hn::Sub(load(tag, input + at), hn::Set(tag, mean)); };
  const float squares = sum_across(
      width, [&](auto tag, long at) HWY_ATTR { return hn::Mul(centred(tag, at), centred(tag, at)); });
  const float scale = 1 / std::sqrt(squares / count + kLeastVariance);
  across(width, [&](auto tag, long at) HWY_ATTR {
    hn::StoreU(hn::MulAdd(hn::Mul(centred(tag, at), hn::Set(tag, scale)), load(tag, gain + at),
                          load(tag, bias + at)),
               tag, result + at);
  });
}

void relu(float* values, long count) {
  across(count, [&](auto tag, long at) HWY_ATTR {
    hn::StoreU(hn::Max(load(tag, values + at), hn::Zero(tag)), tag, values + at);
  });
}

/// Never so small that it is subnormal, which is slow.
template <typename Tag>
HWY_INLINE auto exp_of(Tag tag, hn::Vec<Tag> power) {
  return hn::Exp(tag, hn::Max(power, hn::Set(tag, -60.0F)));
}

void gelu(float* values, long count) {
  // erfc by formula 7.1.26 of Abramowitz and Stegun.
  constexpr float kSlope = 0.3275911F;
  constexpr std::array kTerms = {1.061405429F, -1.453152027F, 1.421413741F, -0.284496736F, 0.254829592F};
  across(count, [&](auto tag, long at) HWY_ATTR {
    const auto x = load(tag, values + at);
    const auto z = hn::Mul(hn::Abs(x), hn::Set(tag, 1 / std::numbers::sqrt2_v<float>));
    const auto t = hn::Div(hn::Set(tag, 1.0F), hn::MulAdd(z, hn::Set(tag, kSlope), hn::Set(tag, 1.0F)));
    auto tail = hn::Zero(tag);
    for (const float term : kTerms) tail = hn::Mul(hn::Add(tail, hn::Set(tag, term / 2)), t);
    tail = hn::Mul(tail, exp_of(tag, hn::Neg(hn::Mul(z, z))));
    hn::StoreU(hn::NegMulAdd(hn::Abs(x), tail, hn::Max(x, hn::Zero(tag))), tag, values + at);
  });
}

/// Adds to the scores of `Count` keys, unless all are masked so deeply that nothing would change.
template <long Count>
HWY_INLINE void add_scores(const float* query, const float* keys, long stride, long width, float* scores) {
  constexpr float kMasked = -5e8F;
  if (*std::max_element(scores, scores + Count) < kMasked) return;
  std::array<float, Count> sums{};
  add_dots<Count>(keys, stride, query, width, sums.data());
  const float scale = 1 / std::sqrt(static_cast<float>(width));
  for (long key = 0; key < Count; ++key) scores[key] += scale * sums[key];
}

void attend(const float* query, Vectors keys, Vectors values, long width, float* scores, float* result) {
  constexpr long kTogether = 4;
  const long grouped = keys.count - keys.count % kTogether;
  for (long key = 0; key < grouped; key += kTogether)
    add_scores<kTogether>(query, keys.first + key * keys.stride, keys.stride, width, scores + key);
  for (long key = grouped; key < keys.count; ++key)
    add_scores<1>(query, keys.first + key * keys.stride, keys.stride, width, scores + key);
  auto highests = hn::Set(Wide(), -INFINITY);
  across(keys.count, [&](auto tag, long at) HWY_ATTR {
    if constexpr (std::is_same_v<decltype(tag), Wide>) {
      highests = hn::Max(highests, load(tag, scores + at));
    } else {
      highests = hn::Max(highests, hn::Set(Wide(), scores[at]));
    }
  });
  const float highest = hn::GetLane(hn::MaxOfLanes(Wide(), highests));
  const float sum = sum_across(keys.count, [&](auto tag, long at) HWY_ATTR {
    const auto weights = exp_of(tag, hn::Sub(load(tag, scores + at), hn::Set(tag, highest)));
    hn::StoreU(weights, tag, scores + at);
    return weights;
  });
  across(width, [&](auto tag, long at) HWY_ATTR {
    const auto weighted = [&](long key, auto mixed) HWY_ATTR {
      return hn::MulAdd(hn::Set(tag, scores[key]), load(tag, values.first + key * values.stride + at), mixed);
    };
    // Several sums, so that none waits for its last addition.
    std::array<hn::Vec<decltype(tag)>, kTogether> sums;
    sums.fill(hn::Zero(tag));
    for (long key = 0; key < grouped; key += kTogether) {
#pragma GCC unroll 4
      for (long own = 0; own < kTogether; ++own) sums[own] = weighted(key + own, sums[own]);
    }
    auto mixed = hn::Add(hn::Add(sums[0], sums[1]), hn::Add(sums[2], sums[3]));
    for (long key = grouped; key < values.count; ++key) mixed = weighted(key, mixed);
    hn::StoreU(hn::Div(mixed, hn::Set(tag, sum)), tag, result + at);
  });
}

/// Each lane keeps its column's window sorted, with no branch.
template <typename Tag>
HWY_INLINE void medians_down(Tag tag, const float* values, long rows, long stride, float* medians) {
  constexpr long kSize = 2 * kMedianReach + 1;
  const auto at = [&](long row) HWY_ATTR {
    if (row < 0 || row >= rows) {
      const long folded = (row < 0 ? -1 - row : row) % (2 * rows);
      row = std::min(folded, 2 * rows - 1 - folded);
    }
    return load(tag, values + row * stride);
  };
  const auto above_all = hn::Set(tag, INFINITY);
  std::array<hn::Vec<Tag>, kSize + 1> window;
  window.fill(above_all);
  for (long row = -2 * kMedianReach; row < rows; ++row) {
    const auto leaving = row > 0 ? at(row - kMedianReach - 1) : above_all;
    const auto arriving = at(row + kMedianReach);
    auto before = hn::Neg(above_all);
#pragma GCC unroll 31
    for (long place = 0; place < kSize; ++place) {
      const auto kept = hn::IfThenElse(hn::Lt(window[place], leaving), window[place], window[place + 1]);
      window[place] = hn::Min(hn::Max(before, arriving), kept);
      before = kept;
    }
    if (row >= 0) hn::StoreU(window[kMedianReach], tag, medians + row * stride);
  }
}

void running_medians(const float* values, long rows, long columns, float* medians) {
  across(columns, [&](auto tag, long column)
                      HWY_ATTR { medians_down(tag, values + column, rows, columns, medians + column); });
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
HWY_EXPORT(map_by_halves);
HWY_EXPORT(normalise);
HWY_EXPORT(relu);
HWY_EXPORT(gelu);
HWY_EXPORT(attend);
HWY_EXPORT(running_medians);
// NOLINTEND(modernize-avoid-c-arrays,readability-identifier-naming)

std::string_view instruction_set() {
  return HWY_DYNAMIC_DISPATCH(own_name)();
}

void add_mapped(const Affine<float>& map, const float* input, long rows, float* result) {
  HWY_DYNAMIC_DISPATCH(map_by_floats)(map, input, rows, result);
}

void add_mapped(const Affine<std::uint16_t>& map, const float* input, long rows, float* result) {
  HWY_DYNAMIC_DISPATCH(map_by_halves)(map, input, rows, result);
}

void normalise(const float* input, const float* gain, const float* bias, long width, float* result) {
  HWY_DYNAMIC_DISPATCH(normalise)(input, gain, bias, width, result);
}

void relu(float* values, long count) {
  HWY_DYNAMIC_DISPATCH(relu)(values, count);
}

void gelu(float* values, long count) {
  HWY_DYNAMIC_DISPATCH(gelu)(values, count);
}

void attend(const float* query, Vectors keys, Vectors values, long width, float* scores, float* result) {
  HWY_DYNAMIC_DISPATCH(attend)(query, keys, values, width, scores, result);
}

void running_medians(const float* values, long rows, long columns, float* medians) {
  HWY_DYNAMIC_DISPATCH(running_medians)(values, rows, columns, medians);
}

}  // namespace terpsi::kernels
#endif

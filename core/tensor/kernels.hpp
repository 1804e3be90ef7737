#pragma once

#include <cstdint>
#include <string_view>

#include "core/base/index.hpp"

/// Inner loops, compiled for several instruction sets of which the best is chosen at run time. None
/// allocates.
namespace terpsi::kernels {

/// "AVX2", "AVX3" (which is AVX-512), "NEON" and so on.
std::string_view instruction_set();

/// Whether the processor widens IEEE halves as fast as it reads them.
bool has_fast_halves();

inline constexpr Index kPanel = 64;

/// How many values past the end of a row multiply() may read, and ignore.
inline constexpr Index kOverreach = 15;

/// `result` = `left` x `right` + `bias`. Steps count values. A Weight of std::uint16_t is an IEEE half.
template <typename Weight>
struct Product {
  Index rows, depth, columns;
  const float* left;
  Index left_row_step, left_depth_step;
  const Weight* right;
  Index right_step;
  const float* bias;  ///< For each column, or null.
  float* result;
  Index result_step;
  bool adds = false;  ///< To what `result` holds.
};
void multiply(const Product<float>& product);
void multiply(const Product<std::uint16_t>& product);

/// Returns whether all are finite.
bool widen(const std::uint16_t* halves, Index count, float* result);

enum class Arithmetic { kAdd, kSubtract, kMultiply, kDivide };
/// A value for each place, or with a `step` of 0 one for all.
struct Operand {
  const float* first;
  Index step;
};
void combine(Arithmetic arithmetic, Operand left, Operand right, Index count, float* result);

/// An affine map.
template <typename Weight>
struct Affine {
  const Weight* weights;
  const float* bias;
  Index inputs, outputs;
};

/// Adds the map of each of the `rows` x inputs to its row of `result`, which is `rows` x outputs. The weights
/// are outputs x inputs.
void add_mapped(const Affine<float>& map, const float* input, Index rows, float* result);
/// The same with the bits of IEEE halves, packed as panels x inputs x kPanel outputs. The last panel is
/// padded.
void add_mapped(const Affine<std::uint16_t>& map, const float* input, Index rows, float* result);

/// Layer normalisation of one row.
void normalise(const float* input, const float* gain, const float* bias, Index width, float* result);

/// The same with `least_variance` added to the variance. `gain` and `bias` may both be null.
void normalise(const float* input, const float* gain, const float* bias, Index width, float least_variance,
               float* result);

/// GELU is the form with the error function, to within 1e-6.
enum class Activation { kRelu, kGelu, kSilu };
void activate(Activation activation, const float* values, Index count, float* result);
inline void relu(float* values, Index count) {
  activate(Activation::kRelu, values, count, values);
}
inline void gelu(float* values, Index count) {
  activate(Activation::kGelu, values, count, values);
}

/// In place: the softmax of `scale` x `scores` + `bias`, where `bias` may be null.
void softmax(float* scores, float scale, const float* bias, Index count);

/// `count` vectors, `stride` floats apart.
struct Vectors {
  const float* first;
  Index count, stride;
};

/// Scaled dot-product attention of one query in one head of `width`. `scores` comes with a bias for each key,
/// and is overwritten.
void attend(const float* query, Vectors keys, Vectors values, Index width, float* scores, float* result);

inline constexpr Index kMedianReach = 15;

/// Of each column of `rows` x `columns` values: the median of those within kMedianReach rows, with the ends
/// mirrored.
void running_medians(const float* values, Index rows, Index columns, float* medians);

}  // namespace terpsi::kernels

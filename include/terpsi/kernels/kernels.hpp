#pragma once

#include <cstdint>
#include <string_view>

/// Inner loops, compiled for several instruction sets of which the best is chosen at run time. None
/// allocates.
namespace terpsi::kernels {

/// "AVX2", "AVX3" (which is AVX-512), "NEON" and so on.
std::string_view instruction_set();

inline constexpr long kPanel = 64;

/// An affine map.
template <typename Weight>
struct Affine {
  const Weight* weights;
  const float* bias;
  long inputs, outputs;
};

/// Adds the map of each of the `rows` x inputs to its row of `result`, which is `rows` x outputs. The weights
/// are outputs x inputs.
void add_mapped(const Affine<float>& map, const float* input, long rows, float* result);
/// The same with the bits of IEEE halves, packed as panels x inputs x kPanel outputs. The last panel is
/// padded.
void add_mapped(const Affine<std::uint16_t>& map, const float* input, long rows, float* result);

/// Layer normalisation of one row.
void normalise(const float* input, const float* gain, const float* bias, long width, float* result);

/// In place. GELU is the form with the error function, to within 1e-6.
void relu(float* values, long count);
void gelu(float* values, long count);

/// `count` vectors, `stride` floats apart.
struct Vectors {
  const float* first;
  long count, stride;
};

/// Scaled dot-product attention of one query in one head of `width`. `scores` comes with a bias for each key,
/// and is overwritten.
void attend(const float* query, Vectors keys, Vectors values, long width, float* scores, float* result);

inline constexpr long kMedianReach = 15;

/// Of each column of `rows` x `columns` values: the median of those within kMedianReach rows, with the ends
/// mirrored.
void running_medians(const float* values, long rows, long columns, float* medians);

}  // namespace terpsi::kernels

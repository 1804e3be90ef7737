// Matrix products and attention.
#include <cmath>

#include "core/tensor/kernels.hpp"
#include "core/tensor/packed_matrix.hpp"
#include "core/tensor/runs.hpp"

namespace terpsi::tensor {
namespace {

/// Below so many rows, it does not pay to rearrange what they are multiplied with.
constexpr Index kManyRows = 4;

/// With the values of each row side by side.
Tensor with_dense_rows(const Tensor& matrices) {
  return matrices.stride(-1) == 1 || matrices.size(-1) == 1 ? matrices : matrices.contiguous();
}

/// Of matrices with the same leading sizes. `right` and `result` have dense rows.
void multiply_into(const Tensor& result, const Tensor& left, const Tensor& right) {
  Sizes batch = result.sizes();
  batch[batch.size() - 1] = batch[batch.size() - 2] = 1;
  for_each_run<3>(
      batch, {&left.strides(), &right.strides(), &result.strides()},
      [&](const auto& offsets, const auto& steps, Index count) {
        for (Index at = 0; at < count; ++at) {
          kernels::multiply(kernels::Product<float>{
              left.size(-2), left.size(-1), right.size(-1),
              left.data_ptr<float>() + offsets[0] + at * steps[0], left.stride(-2), left.stride(-1),
              right.data_ptr<float>() + offsets[1] + at * steps[1], right.stride(-2), nullptr,
              result.data_ptr<float>() + offsets[2] + at * steps[2], result.stride(-2)});
        }
      });
}

/// The first value of a row of [batch, heads, time, ...].
float* row_in(const Tensor& heads, Index example, Index head, Index step) {
  const Sizes& strides = heads.strides();
  return heads.data_ptr<float>() + example * strides[0] + head * strides[1] + step * strides[2];
}

/// Calls `visit(example, head, step)` for each row of [batch, heads, time, ...].
template <typename Visit>
void for_each_row(const Tensor& heads, const Visit& visit) {
  const Sizes& sizes = heads.sizes();
  for (Index example = 0; example < sizes[0]; ++example) {
    for (Index head = 0; head < sizes[1]; ++head) {
      for (Index step = 0; step < sizes[2]; ++step) visit(example, head, step);
    }
  }
}

}  // namespace

Tensor matmul(const Tensor& left, const Tensor& right) {
  if (right.dim() == 1) return matmul(left, right.unsqueeze(1)).squeeze(-1);
  if (left.dim() == 1) return matmul(left.unsqueeze(0), right).squeeze(-2);
  if (left.size(-1) != right.size(-2)) left.misfit("a matrix product");
  Sizes sizes = broadcast(left.sizes(), right.sizes());
  const auto with_matrix = [&](Index rows, Index columns) {
    sizes[sizes.size() - 2] = rows;
    sizes[sizes.size() - 1] = columns;
    return sizes;
  };
  Tensor result = empty(with_matrix(left.size(-2), right.size(-1)));
  const Tensor lefts = left.expand(with_matrix(-1, -1));
  multiply_into(result, lefts, with_dense_rows(right).expand(with_matrix(-1, -1)));
  return result;
}

Tensor Tensor::mm(const Tensor& right) const {
  return matmul(*this, right);
}

Tensor baddbmm(const Tensor& term, const Tensor& left, const Tensor& right, double of_term,
               double of_product) {
  const Tensor product = matmul(left, right);
  return of_term == 1 && of_product == 1 ? term + product : of_term * term + of_product * product;
}

Tensor linear(const Tensor& input, const Tensor& weight, const Tensor& bias) {
  const Index rows = input.sizes().product(0, input.dim() - 1);
  const Index outputs = weight.size(0);
  if (weight.sizes() != Sizes{outputs, input.size(-1)}) input.misfit("a linear map");
  if (rows >= 4 * kManyRows) {
    PackedMatrix packed(outputs, weight.size(1));
    packed.assign(weight);
    return packed.map(input, bias);
  }
  Sizes sizes = input.sizes();
  sizes[sizes.size() - 1] = outputs;
  Tensor result = zeros(sizes);
  const Tensor biases = bias.defined() ? bias.expand({outputs}).contiguous() : zeros({outputs});
  kernels::add_mapped(kernels::Affine<float>{weight.contiguous().data_ptr<float>(), biases.data_ptr<float>(),
                                             weight.size(1), outputs},
                      input.contiguous().data_ptr<float>(), rows, result.data_ptr<float>());
  return result;
}

Tensor attention(const Tensor& queries, const Tensor& keys, const Tensor& values, const Tensor& bias) {
  const Index batch = queries.size(0);
  const Index heads = queries.size(1);
  const Index steps = queries.size(2);
  const Index width = queries.size(3);
  const Index count = keys.size(2);
  const Tensor own_keys = with_dense_rows(keys).expand({batch, heads, count, width});
  const Tensor own_values = with_dense_rows(values).expand({batch, heads, count, width});
  const Tensor scores = empty({batch, heads, steps, count});
  const Tensor merged = empty({batch, steps, heads, width});
  const Tensor mixed = merged.transpose(1, 2);
  if (steps < kManyRows) {
    scores.copy_(bias.defined() ? bias : zeros({}));
    const Tensor own = with_dense_rows(queries);
    for_each_row(scores, [&](Index example, Index head, Index step) {
      kernels::attend(row_in(own, example, head, step),
                      {row_in(own_keys, example, head, 0), count, own_keys.stride(2)},
                      {row_in(own_values, example, head, 0), count, own_values.stride(2)}, width,
                      row_in(scores, example, head, step), row_in(mixed, example, head, step));
    });
    return merged.flatten(2);
  }
  multiply_into(scores, queries, own_keys.transpose(2, 3).contiguous());
  const Tensor biases = bias.defined() ? with_dense_rows(bias.to(kFloat).expand(scores.sizes())) : Tensor();
  const auto scale = static_cast<float>(1 / std::sqrt(width));
  for_each_row(scores, [&](Index example, Index head, Index step) {
    kernels::softmax(row_in(scores, example, head, step), scale,
                     biases.defined() ? row_in(biases, example, head, step) : nullptr, count);
  });
  multiply_into(mixed, scores, own_values);
  return merged.flatten(2);
}

}  // namespace terpsi::tensor

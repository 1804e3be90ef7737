#include "core/nn/tensor.hpp"

namespace terpsi::nn TERPSI_BACK_END {

Tensor to_tensor(const Matrix& matrix) {
  Tensor tensor = ops::empty({matrix.rows(), matrix.cols()});
  std::copy_n(matrix.data(), matrix.size(), tensor.data_ptr<float>());
  return tensor;
}

Tensor to_tensor(const Array& array) {
  Tensor tensor = ops::empty(array.shape);
  std::ranges::copy(array.values, tensor.data_ptr<float>());
  return tensor;
}

Array to_array(const Tensor& tensor) {
  const Tensor plain = tensor.detach().cpu().to(ops::kFloat).contiguous();
  return {plain.sizes().vec(), {plain.data_ptr<float>(), plain.data_ptr<float>() + plain.numel()}};
}

}  // namespace terpsi::nn

#pragma once

#include <map>
#include <string>

#include "core/base/array.hpp"
#include "core/nn/back_end.hpp"

namespace terpsi::nn TERPSI_BACK_END {

/// Copies, as float32 on the CPU.
Tensor to_tensor(const Matrix& matrix);
Tensor to_tensor(const Array& array);
Array to_array(const Tensor& tensor);

using NamedTensors = std::map<std::string, Tensor>;

}  // namespace terpsi::nn

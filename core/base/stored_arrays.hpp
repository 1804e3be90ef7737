#pragma once

#include "core/base/array.hpp"
#include "core/base/json.hpp"

/// The parts of the readers of safetensors and pickle files that pretrained weights need too.
namespace terpsi {

/// One entry of a safetensors header, from the `data` that follows the header.
Array stored_array(const Json& entry, std::string_view data);

/// Where torch.save() put a tensor's values. Offset and strides count values.
struct TensorView {
  std::string storage;  ///< Its file in the zip's folder data/.
  std::string type;     ///< As decode_array() takes it.
  std::int64_t offset;
  Shape shape, strides;
};

/// The tensors of a state dict, from its data.pkl.
std::map<std::string, TensorView> unpickle_tensors(std::string_view bytes);

}  // namespace terpsi

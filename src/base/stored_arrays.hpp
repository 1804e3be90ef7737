#pragma once

#include <functional>

#include "terpsi/base/array.hpp"
#include "terpsi/base/json.hpp"

/// The parts of the readers of zip, safetensors and pickle files that pretrained weights need too.
namespace terpsi {

/// The bytes of the entries whose names `is_wanted`. `kind` is what the file should be: "a NumPy .npz file".
std::map<std::string, std::string> read_zip(const Path& file, std::string_view kind,
                                            const std::function<bool(std::string_view name)>& is_wanted);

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

#pragma once

#include <map>
#include <string>

#include "core/base/array.hpp"
#include "core/base/error.hpp"

namespace terpsi {

/// The arrays of a Hugging Face folder's model.safetensors, or else its pytorch_model.bin, whose names start
/// with `prefix`. The prefix is taken off. A .bin is read as data: nothing that it names is run.
std::map<std::string, Array> read_pretrained(const Path& folder, std::string_view prefix);

}  // namespace terpsi

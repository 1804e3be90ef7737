#pragma once

#include <map>

#include "core/base/array.hpp"
#include "core/base/error.hpp"

namespace terpsi {

/// Reads a numeric NumPy file in either byte order and either memory order.
Array read_npy(const Path& file);

/// The same, under the key "". Of a saved dict, its arrays; see unpickle_arrays().
std::map<std::string, Array> read_npy_arrays(const Path& file);

/// Reads no more than the header.
Shape read_npy_shape(const Path& file);

/// Writes float32 in C order.
void write_npy(const Path& file, const Array& array);

/// The numeric arrays of a .npz file, by name. Text and objects are passed over.
std::map<std::string, Array> read_npz(const Path& file);

/// Writes `arrays` as float32, and each of `texts`, which must be ASCII, as a NumPy string.
void write_npz(const Path& file, const std::map<std::string, Array>& arrays,
               const std::map<std::string, std::string>& texts = {});

}  // namespace terpsi

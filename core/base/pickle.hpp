#pragma once

#include <map>
#include <string>

#include "core/base/array.hpp"
#include "core/base/error.hpp"

namespace terpsi {

/// The numbers and numeric NumPy arrays of a pickled dict (protocols 2 to 5), by key.
/// The pickle is read as data: nothing that it names is run, and other entries are left out. Throws if it
/// names any callable but those that make arrays and plain containers.
std::map<std::string, Array> read_pickled_arrays(const Path& file);

/// The same from a pickle's bytes. The dict may be wrapped in a NumPy object array, as `numpy.save` does.
std::map<std::string, Array> unpickle_arrays(std::string_view bytes);

/// Writes a dict of float32 arrays with protocol 2, which NumPy 1 and 2 both load.
void write_pickled_arrays(const Path& file, const std::map<std::string, Array>& arrays);

}  // namespace terpsi

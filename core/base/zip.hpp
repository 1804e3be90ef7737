#pragma once

#include <functional>
#include <map>
#include <string>

#include "core/base/error.hpp"

namespace terpsi {

/// The bytes of the entries whose names `is_wanted`. `kind` is what the file should be: "a NumPy .npz file".
std::map<std::string, std::string> read_zip(const Path& file, std::string_view kind,
                                            const std::function<bool(std::string_view name)>& is_wanted);

/// The bytes of a zip file. The same entries give the same bytes.
std::string zipped(const std::map<std::string, std::string>& entries);

}  // namespace terpsi

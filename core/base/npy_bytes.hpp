#pragma once

#include <optional>

#include "core/base/array.hpp"

namespace terpsi {

/// The array in the bytes of a .npy file, unless it holds text or objects.
std::optional<Array> numbers_in_npy(std::string_view bytes);

/// All that comes before the values of an array of a NumPy `type` such as "<f4".
std::string npy_header(std::string_view type, const Shape& shape);

}  // namespace terpsi

#pragma once

#include <string_view>

#include "core/base/array.hpp"

namespace terpsi {

/// One motion, frames first, from an array that may be a batch of them: samples x frames x ..., or MDM's
/// samples x joints x 3 x frames. `choice` is its number from 0, and may be empty if there is only one.
/// `lengths` has the frames of each sample that are not padding, or is empty.
Array chosen_sample(Array array, std::string_view choice, const std::vector<float>& lengths);

}  // namespace terpsi

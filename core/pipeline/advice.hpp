#pragma once

#include "core/base/progress.hpp"
#include "core/models/model.hpp"

namespace terpsi {

/// Warns of whatever in `text` the model's Actor cannot follow, and offers what it can. Throws if the text
/// has no words, or is not UTF-8.
void advise_on(const std::string& text, const Model& model, const Reporter& report);

}  // namespace terpsi

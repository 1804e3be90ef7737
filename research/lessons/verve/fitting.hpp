#pragma once

#include "core/models/model.hpp"
#include "research/corpus/corpus.hpp"

namespace terpsi::verve {

/// Gives each style its Style::phrases, and an actor its word pieces.
ModelSpec fit_to(ModelSpec spec, const Corpus& corpus);

}  // namespace terpsi::verve

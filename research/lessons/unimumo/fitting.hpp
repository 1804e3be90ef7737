#pragma once

#include "core/models/model.hpp"
#include "research/corpus/corpus.hpp"

namespace terpsi::unimumo {

/// With the words that `corpus` has to teach. Throws if it has no sound to train on.
ModelSpec with_words_of(ModelSpec spec, const Corpus& corpus);

/// See create_model_for().
ModelSpec fit_to(ModelSpec spec, const Corpus& corpus);

}  // namespace terpsi::unimumo

#pragma once

#include "research/corpus/corpus.hpp"

namespace terpsi {

/// Measures each of the corpus's styles on its training clips.
std::vector<Style> measure_styles(const Corpus& corpus);

/// Style::phrases: so many of two bars each, drawn from the style's training clips as examples are.
std::vector<Phrase> measure_phrases(const Corpus& corpus, int style, int count);

}  // namespace terpsi

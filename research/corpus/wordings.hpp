#pragma once

#include "research/corpus/corpus.hpp"

namespace terpsi {

/// The other ways to say `caption`. Those of its mirror image serve too.
std::vector<std::string> wordings_of(const Corpus& corpus, const std::string& caption, bool held_out);

}  // namespace terpsi

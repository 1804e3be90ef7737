#pragma once

#include "core/models/tm2d/tokenizer.hpp"
#include "research/corpus/corpus.hpp"

namespace terpsi::tm2d {

/// How many first-level codes the training dances use, the training actions, and both, over all body parts.
/// Clips count with their mirror images; of a large corpus, an even sample does.
std::map<std::string, double> measure_code_sharing(const Tokenizer& tokenizer, const Corpus& corpus);

}  // namespace terpsi::tm2d

#pragma once

#include "terpsi/base/progress.hpp"
#include "terpsi/corpus/corpus.hpp"

namespace terpsi {

/// Gathers the motion and music under `folders` into a corpus; docs/training.md says what is recognised.
/// A file that cannot be used is reported and left out. Throws if no dance with a known beat remains.
Corpus prepare_corpus(const std::vector<Path>& folders, Clock clock, const Reporter& report = report_nothing);

}  // namespace terpsi

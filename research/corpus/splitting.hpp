#pragma once

#include <set>

#include "core/base/progress.hpp"
#include "research/corpus/corpus.hpp"
#include "research/corpus/track_table.hpp"

namespace terpsi {

/// Puts a corpus's dances and their music on the sides that paper_split() gives, heeding AIST++'s `listed`
/// names and the `table`. Returns the names of the dances that it took out.
std::set<std::string> split_as_paper(Corpus& corpus, const std::set<std::string>& listed,
                                     const TrackTable& table, const Reporter& report);

/// Holds out the dances that choreography_split() gives, heeding AIST++'s `listed` names. Steps that are
/// danced in many takes then count for less in each, and long dances for more.
void split_by_choreography(Corpus& corpus, const std::set<std::string>& listed);

/// Tells how many training dances share their music or choreography with a held-out one, if any do.
void report_overlap(const Corpus& corpus, const Reporter& report);

}  // namespace terpsi

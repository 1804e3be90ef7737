#pragma once

#include "core/base/progress.hpp"
#include "research/corpus/corpus.hpp"

namespace terpsi {

struct PrepareOptions {
  Clock clock;
  FeatureSet music_features = FeatureSet::kFact35;
  /// Read in place of any captions.csv in the folders. Motion with no beat and no caption is then left out.
  Path captions;
  Path wordings;  ///< Optional: other ways to say the captions.
  /// Optional, in place of `music_features`: a folder with precomputed ones, NAME.npy for each sound.
  Path features;
  /// With how many of the pieces of music each motion that has no beat or caption is aligned. If it is not
  /// given: 1 where there is music but no dance with a known beat, and else 0.
  std::optional<int> pairs;
  /// Hold out dances as paper_split() does, in place of those that are listed or else every tenth.
  bool splits_as_paper = false;
  /// Hold out whole choreographies as choreography_split() does, and weigh each dance by its choreography.
  bool splits_by_choreography = false;
};

/// Gathers the motion, music and captions under `folders` into a corpus; docs/research/training.md says what
/// is recognised. A file that cannot be used is reported and left out. Throws if there is neither a dance
/// with a known beat nor a caption.
Corpus prepare_corpus(const std::vector<Path>& folders, Clock clock, const Reporter& report = report_nothing);

/// The same, with every option.
Corpus prepare_corpus_with(const std::vector<Path>& folders, const PrepareOptions& options,
                           const Reporter& report = report_nothing);

}  // namespace terpsi

#pragma once

#include "research/evaluation/motion_set.hpp"
#include "research/evaluation/music_shelf.hpp"
#include "research/metrics/copying.hpp"

/// What is measured on one clip at a time. A score that a clip is too short for gets no value.
namespace terpsi::evaluation {

/// The clip without its seed, unless the protocol knows of none.
metrics::JointTrack scored_part(const ImportedClip& clip, metrics::Protocol protocol);

/// The scores that need nothing but the motion.
void add_fault_scores(const metrics::JointTrack& track, metrics::Protocol protocol, ScoredClip& scored);

/// The speed curve and its beats, and with `music` how they agree with its own.
void add_timing_scores(const ImportedClip& clip, const std::optional<PairedMusic>& music,
                       metrics::Protocol protocol, ScoredClip& scored);

/// The training clips of a corpus file, or the motions of a folder.
metrics::TrainingSet read_training_set(const Path& path, Job& job);

void add_copying_scores(const ImportedClip& clip, const std::optional<PairedMusic>& music,
                        const metrics::TrainingSet& training, ScoredClip& scored);

void add_prediction_scores(const ImportedClip& clip, const EvaluationRequest& request, ScoredClip& scored);

}  // namespace terpsi::evaluation

#pragma once

#include <map>
#include <string>

#include "core/base/progress.hpp"
#include "core/base/signal.hpp"
#include "research/metrics/estimate.hpp"

namespace terpsi {

/// A figure for a whole set.
struct Score {
  metrics::Estimate estimate;
  Index count = 0;  ///< Of the clips that it rests on.
};

/// What was measured on one clip, sound or caption.
struct ScoredClip {
  std::string name;
  std::string note;  ///< How it was read and what it was paired with, or else the caption.
  std::map<std::string, double> values;           ///< By the keys of the scores that could be measured on it.
  Curve speed;                                    ///< See metrics::MotionBeats.
  std::vector<double> music_beats, motion_beats;  ///< Seconds.
};

struct LeftOut {
  std::string file, reason;
};

/// The result of scoring. docs/research/metrics.md explains its keys, such as "fid_k".
struct Evaluation {
  std::string subject;              ///< What was scored, against what.
  std::string protocol;             ///< Of the dance scores; empty if there are none.
  std::vector<std::string> method;  ///< Sentences that say exactly how.
  std::map<std::string, Score> scores;
  std::map<std::string, Score> reference_scores;  ///< The same figures of the reference, where it has them.
  std::vector<ScoredClip> clips;
  std::vector<LeftOut> left_out;
  std::vector<std::string> warnings;
};

}  // namespace terpsi

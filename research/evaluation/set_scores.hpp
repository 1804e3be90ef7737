#pragma once

#include <set>

#include "research/evaluation/motion_set.hpp"
#include "research/metrics/dance_features.hpp"

/// What is measured on a set of motions as a whole.
namespace terpsi::evaluation {

/// FID and diversity.
void add_feature_scores(const std::vector<metrics::DanceFeatures>& scored,
                        const std::vector<metrics::DanceFeatures>& reference, Job& job);

/// The embeddings of a set's motions, grouped by what they are said to show.
class TextSet {
 public:
  void add(const ImportedClip& clip, const metrics::JointTrack& track,
           const metrics::TextEvaluator& evaluator);

  [[nodiscard]] std::vector<metrics::Described> items() const;
  /// Of every clip, captioned or not.
  [[nodiscard]] metrics::Vectors motions() const { return metrics::stacked(motions_); }
  /// The clips that have no caption with a word that the evaluator knows.
  [[nodiscard]] const std::vector<std::string>& unread() const { return unread_; }

 private:
  struct Group {
    std::vector<Eigen::VectorXd> texts, motions;
  };

  std::map<std::set<std::string>, Group> groups_;
  std::vector<Eigen::VectorXd> motions_;
  std::vector<std::string> unread_;
};

void add_text_scores(const TextSet& scored, const TextSet& reference, Job& job);

}  // namespace terpsi::evaluation

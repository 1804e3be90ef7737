#pragma once

#include <string_view>

#include "terpsi/metrics/distributions.hpp"
#include "terpsi/metrics/joint_track.hpp"

namespace terpsi::metrics {

/// Puts texts and motions into one space, where those that belong together are close.
class TextEvaluator {
 public:
  virtual ~TextEvaluator() = default;

  /// Nothing if it knows none of the words.
  [[nodiscard]] virtual std::optional<Eigen::VectorXd> embed_text(std::string_view text) const = 0;
  [[nodiscard]] virtual Eigen::VectorXd embed_motion(const JointTrack& track) const = 0;
};

/// The embeddings of some ways to say one thing, and of the motions made for it or captioned with it.
struct Described {
  Vectors texts, motions;
};

inline constexpr long kRetrievalBatch = 32;
inline constexpr int kTextRuns = 20;

struct TextScores {
  std::array<Estimate, 3> r_precision;  ///< The share of texts whose own motion is among the nearest 1, 2, 3.
  Estimate mm_distance;                 ///< From a text to its own motion.
  Estimate diversity;                   ///< Between the motions of different texts.
  std::optional<Estimate> multimodality;  ///< Between the motions of one text, if any has several.
  std::optional<Estimate> fid;            ///< If the reference has two rows or more.
};

/// HumanML3D's scores of at least two items. Each of kTextRuns runs draws a text and a motion of every item
/// and shuffles them into batches of kRetrievalBatch, or into one if there are fewer.
TextScores text_scores(const std::vector<Described>& items, const Vectors& reference, Random random);

}  // namespace terpsi::metrics

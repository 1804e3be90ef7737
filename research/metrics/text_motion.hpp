#pragma once

#include <string_view>

#include "core/models/judges/interfaces.hpp"
#include "research/metrics/distributions.hpp"

namespace terpsi::metrics {

/// The embeddings of some ways to say one thing, and of the motions made for it or captioned with it.
struct Described {
  Vectors texts, motions;
};

inline constexpr Index kRetrievalBatch = 32;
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

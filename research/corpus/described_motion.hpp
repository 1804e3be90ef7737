#pragma once

#include "research/corpus/examples.hpp"

namespace terpsi {

struct DescribedMotion {
  Motion motion;  ///< In seconds, at the nominal rate of the corpus's clock.
  std::string caption;
};

/// Every caption that a DescriptionSampler can give in training.
std::vector<std::string> motion_caption_texts(const Corpus& corpus);

/// Draws motions with their captions, for a model that writes them: actions, whose kinds are drawn about
/// equally often, and dances under their pseudo_caption(). In training they vary in speed, size, heading and
/// cut. The corpus must outlive it.
class DescriptionSampler {
 public:
  DescriptionSampler(const Corpus& corpus, Split split);

  [[nodiscard]] bool empty() const { return actions_.empty() && dances_.empty(); }
  /// Of at most `frames`.
  [[nodiscard]] DescribedMotion sample(Index frames, Random& random) const;

 private:
  [[nodiscard]] DescribedMotion draw_action(Index frames, Random& random) const;
  [[nodiscard]] DescribedMotion draw_dance(Index frames, Random& random) const;

  const Corpus* corpus_;
  bool varies_;
  std::vector<const Action*> actions_;
  std::vector<const Clip*> dances_;
  std::vector<double> action_weights_, dance_weights_;
};

}  // namespace terpsi

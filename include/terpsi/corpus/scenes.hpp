#pragma once

#include "terpsi/base/random.hpp"
#include "terpsi/corpus/corpus.hpp"

namespace terpsi {

/// A short motion and its text, for a model that acts.
struct Scene {
  static constexpr double kFps = 16;
  static constexpr long kStepFrames = 4;  ///< Its length is a multiple of this.
  static constexpr long kMostFrames = 160;

  Motion motion;
  std::string text;
  Span span = Span::kFree;
  bool leaves_legs_free = false;
};

/// The share of scenes of each sort. The last three are shares of those with a span.
struct SceneMix {
  double free = 0.3;      ///< From captions with no span, such as annotators' sentences.
  double layered = 0.14;  ///< With the arms of a second action.
  double chained = 0.06;  ///< Done several times, or followed by a second action.
  double retimed = 0.14;  ///< Slower or faster, and said to be.
};

/// Draws scenes from a corpus's actions, half of them in the mirror. Of captions with a span, one that has
/// many takes is drawn more often, but less than in proportion. The corpus must outlive the sampler.
class SceneSampler {
 public:
  /// Held-out scenes are never made of two actions, nor retimed.
  SceneSampler(const Corpus& corpus, bool held_out, const SceneMix& mix);

  [[nodiscard]] bool empty() const { return all_.topics.empty() && free_.empty(); }
  [[nodiscard]] Scene sample(Random& random) const;

 private:
  /// A caption with a span, and all that there is of it. Its mirror image counts as the same.
  struct Topic {
    std::vector<std::string> texts;
    std::vector<std::pair<const Action*, bool>> takes;  // and whether each shows the mirror image
  };
  struct Pool {
    std::vector<int> topics;
    std::vector<double> weights;
  };
  struct Draft;

  void add_topic(Topic topic);
  Draft draw(const Pool& pool, Random& random) const;
  Scene draw_free(Random& random) const;
  Motion idling(long frames, Random& random) const;
  void layer(Draft& draft, Random& random) const;
  void chain(Draft& draft, Random& random) const;

  SceneMix mix_;
  std::vector<Topic> topics_;
  Pool all_, arms_;
  std::vector<const Action*> free_, idle_;
  std::vector<double> free_weights_;
};

}  // namespace terpsi

#pragma once

#include "core/base/random.hpp"
#include "core/nn/settings.hpp"
#include "core/plan/scene_tracks.hpp"
#include "research/corpus/corpus.hpp"

namespace terpsi {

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
  Motion idling(Index frames, Random& random) const;
  void layer(Draft& draft, Random& random) const;
  void chain(Draft& draft, Random& random) const;

  SceneMix mix_;
  std::vector<Topic> topics_;
  Pool all_, arms_;
  std::vector<const Action*> free_, idle_;
  std::vector<double> free_weights_;
};

}  // namespace terpsi

#pragma once

#include "core/base/random.hpp"
#include "core/nn/settings.hpp"
#include "core/plan/conditions.hpp"
#include "research/corpus/action_sampler.hpp"
#include "research/corpus/corpus.hpp"

namespace terpsi {

enum class Split { kTraining, kHeldOut };

struct Example {
  Motion motion;  ///< On the corpus's clock, starting on a beat.
  Conditions conditions;
};

/// Makes training examples. Most clips drill one step, so an example is a chain of phrases from different
/// clips, joined where their poses are close. Styles are drawn equally often, and half of all phrases are
/// mirrored. Speech counts as a style, but stays in one piece with its own sound. Captioned actions are laid
/// over some. The corpus must outlive the sampler.
class ExampleSampler {
 public:
  /// `with_untimed` also draws on clips with no known beat, which suits only a model of motion alone.
  /// Held-out examples are chained and mirrored, but not otherwise changed.
  ExampleSampler(const Corpus& corpus, Split split, const Augmentation& augmentation, bool with_untimed);

  [[nodiscard]] bool empty() const { return pools_.empty() && speeches_.clips.empty(); }
  /// The result depends only on the corpus and the state of `random`.
  [[nodiscard]] Example sample(Index frames, Random& random) const;

 private:
  struct Pool {
    std::vector<const Clip*> clips;
    std::vector<double> weights;
  };
  struct Excerpt;
  struct Chain;

  Example chain_phrases(Index frames, bool at_rest, Random& random) const;
  Example draw_speech(Index frames, Random& random) const;
  void add_phrase(Chain& chain, Excerpt excerpt, const Pool& pool, bool at_rest, Random& random) const;
  std::optional<Excerpt> sequel_of(const Excerpt& excerpt, Random& random) const;
  Excerpt draw(const Pool& pool, int beats, Random& random) const;
  Excerpt draw_after(const Motion& so_far, const Pool& pool, const Clip* previous, Random& random) const;
  Motion perform(const Excerpt& excerpt, const Pool& pool, Random& random) const;
  Matrix music_for(const Excerpt& excerpt, Index frames, Random& random) const;

  const Corpus* corpus_;
  Augmentation augmentation_;
  std::vector<Pool> pools_;
  Pool speeches_;
  std::vector<int> songs_;  // the tracks that are not speech
  ActionSampler actions_;
};

}  // namespace terpsi

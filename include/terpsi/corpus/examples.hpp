#pragma once

#include "terpsi/base/random.hpp"
#include "terpsi/corpus/action_sampler.hpp"
#include "terpsi/corpus/conditions.hpp"
#include "terpsi/corpus/corpus.hpp"

namespace terpsi {

enum class Split { kTraining, kHeldOut };

struct Example {
  Motion motion;  ///< On the corpus's clock, starting on a beat.
  Conditions conditions;
};

/// The share of phrases that get each treatment.
struct Augmentation {
  double rescaled = 0.5;      ///< Danced a little smaller or larger.
  double calmed = 0.1;        ///< Danced much smaller, for quiet music.
  double resting = 0.025;     ///< Replaced by standing still, for silence.
  double other_arms = 0.15;   ///< Given the arms of another clip of the style.
  double other_music = 0.75;  ///< Laid under another piece, beat to beat.
  double other_style = 0.2;   ///< In another style than the phrase before.
  // These are shares of whole examples, in a corpus with actions.
  double prompted = 0.6;        ///< Have actions laid over them.
  double unaccompanied = 0.15;  ///< Of those, start from standing and have no music.
  double word_noise = 0.3;      ///< Of their texts, gain a stray word; a third as many lose one.
  // Of phrases again.
  double continued = 0;  ///< Go on in the clip of the phrase before, where it has beats left.
  double pulsed = 0;     ///< Retimed to keep the beat more firmly.
  double paused = 0;  ///< Given a freeze of some beats. Only Conditions::accents tell of it, or of the next.
  double struck = 0;  ///< Of beats: sharpened into a hit.
  double bold = 0;    ///< Of phrases from another clip: picked for their turns and changes of level.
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
  [[nodiscard]] Example sample(long frames, Random& random) const;

 private:
  struct Pool {
    std::vector<const Clip*> clips;
    std::vector<double> weights;
  };
  struct Excerpt;
  struct Chain;

  Example chain_phrases(long frames, bool at_rest, Random& random) const;
  Example draw_speech(long frames, Random& random) const;
  void add_phrase(Chain& chain, Excerpt excerpt, const Pool& pool, bool at_rest, Random& random) const;
  std::optional<Excerpt> sequel_of(const Excerpt& excerpt, Random& random) const;
  Excerpt draw(const Pool& pool, int beats, Random& random) const;
  Excerpt draw_after(const Motion& so_far, const Pool& pool, const Clip* previous, Random& random) const;
  Motion perform(const Excerpt& excerpt, const Pool& pool, Random& random) const;
  Matrix music_for(const Excerpt& excerpt, long frames, Random& random) const;

  const Corpus* corpus_;
  Augmentation augmentation_;
  std::vector<Pool> pools_;
  Pool speeches_;
  std::vector<int> songs_;  // the tracks that are not speech
  ActionSampler actions_;
};

}  // namespace terpsi

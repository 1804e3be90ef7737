#pragma once

#include "core/base/random.hpp"
#include "core/plan/conditions.hpp"
#include "core/text/words.hpp"
#include "research/corpus/corpus.hpp"

namespace terpsi {

/// The words of the corpus's training captions and their wordings, mirrored ones included.
std::vector<std::string> vocabulary_of(const Corpus& corpus);

/// The names of the actions that the corpus has training clips of.
std::vector<std::string> action_names(const Corpus& corpus);

/// Puts captioned actions into a dance, so that a model learns the ways in and out of them too.
/// The corpus must outlive the sampler.
class ActionSampler {
 public:
  /// Held-out actions get held-out wordings. For `word_noise` see Augmentation.
  ActionSampler(const Corpus& corpus, bool held_out, double word_noise);

  [[nodiscard]] bool empty() const { return actions_.empty(); }

  /// Lays actions over most of `dance`, which starts on a beat, and returns where they are and their words.
  std::vector<Direction> direct(Motion& dance, Random& random) const;

  /// One way to say `action`, in the words of vocabulary_of().
  std::vector<int> words_for(const Action& action, bool is_mirrored, Random& random) const;

 private:
  std::string text_for(const Action& action, bool is_mirrored, Random& random) const;
  std::vector<int> noisy_words(const std::string& text, Random& random) const;

  const Corpus* corpus_;
  bool held_out_;
  double word_noise_;
  Vocabulary vocabulary_;
  std::vector<const Action*> actions_;
  std::vector<double> weights_;
};

}  // namespace terpsi

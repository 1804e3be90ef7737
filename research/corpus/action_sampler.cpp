#include "research/corpus/action_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "research/corpus/acting.hpp"
#include "research/corpus/wordings.hpp"

namespace terpsi {

std::vector<std::string> vocabulary_of(const Corpus& corpus) {
  std::set<std::string> captions;
  for (const Action& action : corpus.actions) {
    if (!action.held_out) captions.insert(action.captions.begin(), action.captions.end());
  }
  std::vector<std::string> texts;
  for (const std::string& caption : captions) {
    auto wordings = wordings_of(corpus, caption, /*held_out=*/false);
    wordings.push_back(caption);
    for (const std::string& text : wordings) texts.insert(texts.end(), {text, mirrored_text(text)});
  }
  return Vocabulary::gather(texts);
}

std::vector<std::string> action_names(const Corpus& corpus) {
  std::set<std::string> names;
  for (const Action& action : corpus.actions) {
    if (!action.held_out && !action.kind.empty()) names.insert(action.kind);
  }
  return {names.begin(), names.end()};
}

ActionSampler::ActionSampler(const Corpus& corpus, bool held_out, double word_noise)
    : corpus_(&corpus), held_out_(held_out), word_noise_(word_noise), vocabulary_(vocabulary_of(corpus)) {
  std::map<std::string, int> takes;
  for (const Action& action : corpus.actions) {
    if (action.held_out != held_out || vocabulary_.size() == 0) continue;
    actions_.push_back(&action);
    ++takes[action.kind];
  }
  // A kind with many takes is drawn more often, but less than in proportion.
  for (const Action* action : actions_)
    weights_.push_back(action->kind.empty() ? 1 : std::pow(takes[action->kind], -0.4));
}

std::vector<Direction> ActionSampler::direct(Motion& dance, Random& random) const {
  const Clock clock = corpus_->clock;
  const bool counts_beats = clock.unit == Clock::Unit::kBeats;
  const double fps = counts_beats ? clock.rate * random.uniform(70, 140) / 60 : clock.rate;
  const Index beat = counts_beats ? clock.rate : std::max(1, clock.rate / 2);
  std::vector<Direction> directions;
  for (Index first = beat * (random.below(8) - 4); first < dance.frames();) {
    const Action& action = *actions_[random.weighted(weights_)];
    const bool is_mirrored = random.chance(0.5);
    const double seconds = random.chance(0.75) ? random.uniform(2.6, 5) : random.uniform(1.5, 9);
    const std::string text = text_for(action, is_mirrored, random);
    Direction direction{first, first + beat * nearest_index(seconds * fps / static_cast<double>(beat)),
                        noisy_words(text, random), fps};
    direction.text = text;
    Motion motion = action.whole();
    if (is_mirrored) std::ranges::transform(motion.poses, motion.poses.begin(), mirrored);
    act_out(dance, motion, clock, direction, random);
    first = direction.end + beat * random.below(6);
    if (direction.end > 0) directions.push_back(std::move(direction));
  }
  return directions;
}

std::vector<int> ActionSampler::words_for(const Action& action, bool is_mirrored, Random& random) const {
  return noisy_words(text_for(action, is_mirrored, random), random);
}

std::string ActionSampler::text_for(const Action& action, bool is_mirrored, Random& random) const {
  const std::string& caption = action.captions[random.below(std::ssize(action.captions))];
  const auto wordings = wordings_of(*corpus_, caption, held_out_);
  const bool as_it_is = wordings.empty() || (!held_out_ && random.chance(0.25));
  const std::string& text = as_it_is ? caption : wordings[random.below(std::ssize(wordings))];
  return is_mirrored ? mirrored_sentence(text) : text;
}

std::vector<int> ActionSampler::noisy_words(const std::string& text, Random& random) const {
  auto words = vocabulary_.read(text).words;
  // People leave words out and put others in; the ones that matter have to carry the meaning.
  if (words.size() > 2 && random.chance(word_noise_ / 3))
    words.erase(words.begin() + random.below(std::ssize(words)));
  for (int added = 0; added < 3 && random.chance(word_noise_); ++added)
    words.insert(words.begin() + random.below(std::ssize(words) + 1), 1 + random.below(vocabulary_.size()));
  return words;
}

}  // namespace terpsi

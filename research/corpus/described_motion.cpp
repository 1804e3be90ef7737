#include "research/corpus/described_motion.hpp"

#include <algorithm>
#include <cmath>

#include "core/motion/editing/editing.hpp"
#include "core/plan/pseudo_captions.hpp"
#include "core/plan/styles.hpp"
#include "research/corpus/acting.hpp"

namespace terpsi {
namespace {

/// From standing and back to it, and over again if there is time.
Motion among_standing(const Motion& action, Index frames, Random& random) {
  Direction range{0, nearest_index(random.uniform(2.5, 5) * action.fps), {}, action.fps};
  Motion motion{action.fps, std::vector(frames, standing_pose())};
  act_out(motion, action, {Clock::Unit::kSeconds, static_cast<int>(nearest_index(action.fps))}, range,
          random);
  motion.poses.resize(std::clamp(range.end, Index{1}, frames));
  return motion;
}

}  // namespace

std::vector<std::string> motion_caption_texts(const Corpus& corpus) {
  std::vector<std::string> texts = {pseudo_caption("", 0)};
  for (const std::string& style : corpus.styles) {
    for (const double energy : steps(0.1, 0.1, 10)) texts.push_back(pseudo_caption(style, energy));
  }
  for (const Action& action : corpus.actions) {
    if (action.held_out) continue;
    for (const std::string& caption : action.captions)
      texts.insert(texts.end(), {caption, mirrored_sentence(caption)});
  }
  return texts;
}

DescriptionSampler::DescriptionSampler(const Corpus& corpus, Split split)
    : corpus_(&corpus), varies_(split == Split::kTraining) {
  std::map<std::string, int> takes;
  std::map<int, double> style_weights;
  for (const Action& action : corpus.actions) {
    if (action.held_out == varies_) continue;
    actions_.push_back(&action);
    ++takes[action.kind];
  }
  for (const Clip& clip : corpus.clips) {
    if (clip.held_out == varies_ || clip.style < 0) continue;
    dances_.push_back(&clip);
    style_weights[clip.style] += clip.weight;
  }
  for (const Action* action : actions_)
    action_weights_.push_back(action->kind.empty() || !varies_ ? 1 : std::pow(takes[action->kind], -0.5));
  for (const Clip* clip : dances_) dance_weights_.push_back(clip->weight / style_weights[clip->style]);
}

DescribedMotion DescriptionSampler::sample(Index frames, Random& random) const {
  constexpr double kShareOfActions = 0.7;
  const bool is_action = dances_.empty() || (!actions_.empty() && random.chance(kShareOfActions));
  DescribedMotion drawn = is_action ? draw_action(frames, random) : draw_dance(frames, random);
  if (!varies_) return drawn;
  if (random.chance(0.5)) {
    std::ranges::transform(drawn.motion.poses, drawn.motion.poses.begin(), mirrored);
    if (is_action) drawn.caption = mirrored_sentence(drawn.caption);
  }
  rescale(drawn.motion, static_cast<float>(random.uniform(0.75, 1.2)));
  rotate(drawn.motion, yaw(static_cast<float>(random.uniform(-0.5, 0.5))));
  return drawn;
}

DescribedMotion DescriptionSampler::draw_action(Index frames, Random& random) const {
  const Action& action = *actions_[random.weighted(action_weights_)];
  const double fps = corpus_->clock.nominal_fps();
  const double spread = varies_ ? 1 : 0;
  const Motion whole = action.whole();
  const auto length = static_cast<double>(whole.frames() - 1);
  const double pace = whole.fps / fps * std::exp(spread * random.uniform(-0.35, 0.35));
  const double first = spread * random.uniform(-0.1, 0.2) * length;
  const double last = (1 - spread * random.uniform(-0.1, 0.2)) * length;
  Motion motion = sample_frames(
      whole, steps(first, pace, std::clamp(nearest_index((last - first) / pace), Index{2}, frames)), fps);
  if (varies_ && random.chance(0.25)) motion = among_standing(motion, frames, random);
  return {motion, action.captions[random.below(std::ssize(action.captions))]};
}

DescribedMotion DescriptionSampler::draw_dance(Index frames, Random& random) const {
  const Clip& clip = *dances_[random.weighted(dance_weights_)];
  const double pace = corpus_->clock.unit == Clock::Unit::kBeats ? random.uniform(75, 135) / 120 : 1;
  const auto length = static_cast<double>(clip.frames() - 1);
  const double count = std::min(random.uniform(0.45, 1) * static_cast<double>(frames), length / pace);
  Motion motion = clip.sampled(
      steps(random.uniform(0, length - count * pace), pace, std::max<Index>(2, nearest_index(count))));
  start_facing(motion, headings(to_world(motion), motion.fps)[0]);
  // The manner goes by speed in seconds, since a reader is not told the tempo.
  const double energy = limb_steps(motion).mean() * motion.fps / 2;
  return {motion, pseudo_caption(corpus_->styles[clip.style], energy)};
}

}  // namespace terpsi

#include "research/corpus/examples.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/motion/editing/editing.hpp"
#include "core/plan/styles.hpp"
#include "research/corpus/accenting.hpp"

namespace terpsi {

/// Some beats of a clip, perhaps in the mirror.
struct ExampleSampler::Excerpt {
  const Clip* clip;
  int first_beat;
  int beats;
  bool is_mirrored;

  [[nodiscard]] Index frame_of(int beat) const {
    return nearest_index((first_beat + beat) * clip->frames_per_beat());
  }
  [[nodiscard]] Index frames() const { return frame_of(beats) - frame_of(0); }
  [[nodiscard]] Motion opening(Index count) const {
    Motion result = clip->stretch(frame_of(0), count);
    if (is_mirrored) std::ranges::transform(result.poses, result.poses.begin(), mirrored);
    return result;
  }
  [[nodiscard]] Motion motion() const { return opening(frames()); }
  [[nodiscard]] bool has_glitch() const { return clip->has_glitch(first_beat, beats); }
};

/// Phrases in a row. The conditions count the frames of the pauses, which the motion does not have yet.
struct ExampleSampler::Chain {
  Motion motion;
  Conditions conditions;
  std::vector<Pause> pauses;
  std::optional<Excerpt> last;
};

namespace {

/// Mostly two bars; sometimes a length that only an odd bar or a sudden silence would ask for.
int phrase_length(Random& random) {
  constexpr std::array kLengths = {8, 4, 16, 0};
  const int length = kLengths[random.weighted(std::array{0.7, 0.1, 0.08, 0.12})];
  return length > 0 ? length : 2 + random.below(10);
}

/// The figures are blurred, or they would name the clip and the model would learn it by them.
Phrase blurred_phrase(const Motion& motion, int beats, int style, Random& random) {
  Phrase phrase = measure_phrase(motion, beats, style);
  if (phrase.energy == 0) return phrase;
  phrase.energy *= std::exp(random.uniform(-0.2, 0.2));
  phrase.groove += random.uniform(-0.12, 0.12);
  return phrase;
}

/// What suits a held-out example: how it is chained, but nothing that changes its motion.
Augmentation unchanging(const Augmentation& augmentation) {
  return {0, 0, 0, 0, 0, 1, augmentation.prompted, 0, 0, augmentation.continued};
}

/// A share of 0 draws no number, so a run from before a treatment existed resumes as it would have gone on.
bool gets(double share, Random& random) {
  return share > 0 && random.chance(share);
}

/// The range of the hips' height in metres, and as much again as a drop to the floor for a full turn.
float boldness(const Motion& motion) {
  Curve heights(motion.frames());
  Curve turned(motion.frames());
  float angle = 0;
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const Vec3 left = motion.poses[frame].rotations[kPelvis] * Vec3::UnitX();
    heights[frame] = motion.poses[frame].root.y();
    turned[frame] = angle += std::remainder(std::atan2(-left.z(), left.x()) - angle, 2 * kPi);
  }
  return heights.maxCoeff() - heights.minCoeff() +
         0.1F * std::min(2 * kPi, turned.maxCoeff() - turned.minCoeff());
}

void append_rows(Matrix& rows, const Matrix& more) {
  rows.conservativeResize(rows.rows() + more.rows(), more.cols());
  rows.bottomRows(more.rows()) = more;
}

}  // namespace

ExampleSampler::ExampleSampler(const Corpus& corpus, Split split, const Augmentation& augmentation,
                               bool with_untimed)
    : corpus_(&corpus),
      augmentation_(split == Split::kTraining ? augmentation : unchanging(augmentation)),
      actions_(corpus, split == Split::kHeldOut, augmentation_.word_noise) {
  std::map<int, Pool> by_style;
  for (const Clip& clip : corpus.clips) {
    if (clip.held_out != (split == Split::kHeldOut) || (clip.style < 0 && !with_untimed)) continue;
    Pool& pool = corpus.is_speech(clip) ? speeches_ : by_style[clip.style];
    pool.clips.push_back(&clip);
    pool.weights.push_back(clip.weight);
  }
  for (auto& [style, pool] : by_style) pools_.push_back(std::move(pool));
  songs_.resize(corpus.tracks.size());
  std::iota(songs_.begin(), songs_.end(), 0);
  std::erase_if(songs_,
                [&](int track) { return split == Split::kTraining && corpus.tracks[track].held_out; });
  for (const Clip& clip : corpus.clips) {
    if (corpus.is_speech(clip)) std::erase(songs_, clip.track);
  }
}

Example ExampleSampler::sample(Index frames, Random& random) const {
  const bool is_prompted = !actions_.empty() && random.chance(augmentation_.prompted);
  const bool at_rest = is_prompted && random.chance(augmentation_.unaccompanied);
  const bool speaks =
      !speeches_.clips.empty() && (pools_.empty() || (!at_rest && random.below(std::ssize(pools_) + 1) == 0));
  Example example = speaks ? draw_speech(frames, random) : chain_phrases(frames, at_rest, random);
  if (is_prompted) example.conditions.directions = actions_.direct(example.motion, random);
  return example;
}

Example ExampleSampler::draw_speech(Index frames, Random& random) const {
  const Clip& clip = *speeches_.clips[random.weighted(speeches_.weights)];
  const double first = random.below(std::max<Index>(0, clip.frames() - frames) + 1);
  const double pace = kMusicClock.rate / clip.frames_per_beat();
  Motion motion = clip.sampled(steps(first, 1, frames));
  if (random.chance(0.5)) std::ranges::transform(motion.poses, motion.poses.begin(), mirrored);
  return {motion,
          without_beat(corpus_->tracks[clip.track].sampled(steps(first * pace, pace, frames)), clip.style)};
}

Example ExampleSampler::chain_phrases(Index frames, bool at_rest, Random& random) const {
  Chain chain{{corpus_->clock.nominal_fps(), {}}};
  const Pool* pool = &pools_[random.below(std::ssize(pools_))];
  Index skipped = 0;
  // One more frame than is kept, so that a phrase ending with the example still leads into another.
  while (chain.conditions.frames() <= skipped + frames) {
    auto excerpt = chain.last ? sequel_of(*chain.last, random) : std::nullopt;
    if (!excerpt) {
      if (random.chance(augmentation_.other_style)) pool = &pools_[random.below(std::ssize(pools_))];
      excerpt = draw_after(chain.motion, *pool, chain.last ? chain.last->clip : nullptr, random);
    }
    if (!chain.last && random.chance(0.6))
      skipped = nearest_index(random.below(excerpt->beats) * excerpt->clip->frames_per_beat());
    add_phrase(chain, *excerpt, *pool, at_rest, random);
  }
  const Conditions& all = chain.conditions;
  const auto kept = [&](const auto& values) {
    return std::vector(values.begin() + skipped, values.begin() + skipped + frames);
  };
  Conditions conditions{all.music.middleRows(skipped, frames), all.cues.middleRows(skipped, frames),
                        kept(all.styles)};
  for (const auto& [first, end, phrase] : all.phrases)
    conditions.phrases.push_back({first - skipped, end - skipped, phrase});
  if (augmentation_.paused > 0 || augmentation_.struck > 0) {
    conditions.accents = accentuate(chain.motion, chain.pauses, chain.last->clip->frames_per_beat(),
                                    augmentation_.struck, random)
                             .middleRows(skipped, frames);
  }
  return {{chain.motion.fps, kept(chain.motion.poses)}, std::move(conditions)};
}

void ExampleSampler::add_phrase(Chain& chain, Excerpt excerpt, const Pool& pool, bool at_rest,
                                Random& random) const {
  const double frames_per_beat = excerpt.clip->frames_per_beat();
  const bool rests = at_rest || random.chance(augmentation_.resting);
  constexpr std::array kPauseChances = {0.0, 0.35, 0.4, 0.08, 0.12, 0.02, 0.03};  // by its beats
  const int paused = !rests && gets(augmentation_.paused, random) ? random.weighted(kPauseChances) : 0;
  if (excerpt.beats > paused + 1) excerpt.beats -= paused;
  chain.last = excerpt;

  Motion motion = rests ? Motion{chain.motion.fps, std::vector(excerpt.frames(), standing_pose())}
                        : perform(excerpt, pool, random);
  Phrase phrase = blurred_phrase(motion, excerpt.beats, std::max(0, excerpt.clip->style), random);
  phrase.beats += paused;
  const Index frames = motion.frames() + nearest_index(paused * frames_per_beat);
  if (paused > 0) {
    chain.pauses.push_back(
        {chain.motion.frames() + place_to_pause(motion, frames_per_beat, random), frames - motion.frames()});
  }
  Conditions& conditions = chain.conditions;
  conditions.phrases.push_back({conditions.frames(), conditions.frames() + frames, phrase});
  Matrix cues(frames, kCueColumns);
  for (Index frame = 0; frame < frames; ++frame)
    cues.row(frame) = phrase_cues(phrase, static_cast<double>(frame) / frames_per_beat);
  append_rows(conditions.cues, cues);
  append_rows(conditions.music, music_for(excerpt, frames, random) * (phrase.energy > 0 ? 1.0F : 0.0F));
  conditions.styles.insert(conditions.styles.end(), frames, phrase.style);
  append_smoothly(chain.motion, std::move(motion), nearest_index(0.7 * frames_per_beat));
}

std::optional<ExampleSampler::Excerpt> ExampleSampler::sequel_of(const Excerpt& excerpt,
                                                                 Random& random) const {
  constexpr int kFewestLeft = 4;
  const int first_beat = excerpt.first_beat + excerpt.beats;
  const int left = excerpt.clip->beats - first_beat;
  if (left < kFewestLeft || first_beat % 2 != 0 || !gets(augmentation_.continued, random)) return {};
  const Excerpt sequel{excerpt.clip, first_beat, std::min(left, phrase_length(random)), excerpt.is_mirrored};
  return sequel.has_glitch() ? std::nullopt : std::optional(sequel);
}

ExampleSampler::Excerpt ExampleSampler::draw(const Pool& pool, int beats, Random& random) const {
  // A pool with nothing but glitches still has to give something.
  constexpr int kMostTries = 50;
  for (int tries = 1;; ++tries) {
    const Clip* clip = pool.clips[random.weighted(pool.weights)];
    const int count = std::min(beats, clip->beats);
    const int first_beat = 4 * random.below((clip->beats - count) / 4 + 1);
    const Excerpt excerpt{clip, first_beat, count, random.chance(0.5)};
    if (!excerpt.has_glitch() || tries == kMostTries) return excerpt;
  }
}

ExampleSampler::Excerpt ExampleSampler::draw_after(const Motion& so_far, const Pool& pool,
                                                   const Clip* previous, Random& random) const {
  // More candidates would give smoother seams, but the same few neutral poses would win them all.
  constexpr int kCandidates = 4;
  const int beats = phrase_length(random);
  Excerpt best = draw(pool, beats, random);
  if (previous == nullptr) return best;
  const bool is_bold = gets(augmentation_.bold, random);
  const auto cost = [&](const Excerpt& excerpt) {
    return pose_distance(so_far.poses.back(), excerpt.opening(1).poses[0]) +
           (excerpt.clip == previous ? 1.0F : 0.0F) - (is_bold ? boldness(excerpt.motion()) : 0.0F);
  };
  float least = cost(best);
  for (int candidate = 1; candidate < (is_bold ? 2 : 1) * kCandidates; ++candidate) {
    const Excerpt other = draw(pool, beats, random);
    if (const float own = cost(other); own < least) std::tie(best, least) = std::pair(other, own);
  }
  return best;
}

Motion ExampleSampler::perform(const Excerpt& excerpt, const Pool& pool, Random& random) const {
  Motion motion = excerpt.motion();

  if (random.chance(augmentation_.other_arms)) {
    const Excerpt donor = draw(pool, excerpt.beats, random);
    const double pace = static_cast<double>(donor.frames()) / static_cast<double>(motion.frames());
    if (donor.beats == excerpt.beats)
      replace_arms(motion, sample_frames(donor.motion(), steps(0, pace, motion.frames()), motion.fps));
  }
  if (random.chance(augmentation_.calmed)) {
    rescale(motion, static_cast<float>(random.uniform(0.3, 0.7)));
  } else if (random.chance(augmentation_.rescaled)) {
    rescale(motion, static_cast<float>(random.uniform(0.85, 1.2)));
  }
  if (gets(augmentation_.pulsed, random))
    deepen_pulse(motion, excerpt.clip->frames_per_beat(), random.uniform(0.25, 0.7));
  return motion;
}

Matrix ExampleSampler::music_for(const Excerpt& excerpt, Index frames, Random& random) const {
  const auto& tracks = corpus_->tracks;
  if (songs_.empty()) return Matrix::Zero(frames, corpus_->music_columns());
  const auto beats_of = [&](int track) { return tracks[track].rows() / kMusicClock.rate; };
  int track = excerpt.clip->track;
  Index first_beat = excerpt.first_beat;
  if (track < 0 || first_beat + excerpt.beats > beats_of(track) || random.chance(augmentation_.other_music)) {
    // Of two tracks the longer, or the many short AIST++ pieces would crowd out real songs.
    track = std::max({songs_[random.below(std::ssize(songs_))], songs_[random.below(std::ssize(songs_))]},
                     [&](int one, int other) { return beats_of(one) < beats_of(other); });
    first_beat = Index{4} * random.below(std::max<Index>(0, beats_of(track) - excerpt.beats) / 4 + 1);
  }
  return tracks[track].sampled(steps(static_cast<double>(first_beat * kMusicClock.rate),
                                     kMusicClock.rate / excerpt.clip->frames_per_beat(), frames));
}

}  // namespace terpsi

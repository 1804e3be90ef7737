#include "research/corpus/pairs.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/motion/clocks/alignment.hpp"
#include "core/plan/styles.hpp"

namespace terpsi {
namespace {

/// Beats that are no octave of the listed tempo were tracked wrongly.
double weight_of_track(const TrackSource& source) {
  const bool is_sure = std::abs(std::remainder(std::log2(source.danced_bpm() / source.facts.bpm), 1)) < 0.05;
  return std::sqrt(source.beats.size()) * (0.1 + source.pulse * source.pulse) * (is_sure ? 1 : 0.2);
}

int beat_in_bar(const Conditions& conditions) {
  const double turn = std::atan2(conditions.cues(0, kBarCue + 1), conditions.cues(0, kBarCue));
  return static_cast<int>(nearest_index(2 * turn / std::numbers::pi + 4) % 4);
}

/// The first `frames` of `example`, once it keeps time with `beats` from their time `start`.
Example aligned_example(const Example& example, const BeatMap& beats, double start, Index frames) {
  // Few rounds, since this is done for every example.
  Alignment alignment = align_to_beats(example.motion, beats, start, {.rounds = 2});
  auto& sources = alignment.frames;
  sources.resize(frames, sources.back());
  Example aligned{
      sample_frames(example.motion, sources, example.motion.fps),
      {sample_rows(example.conditions.music, sources), sample_rows(example.conditions.cues, sources)}};
  for (const double source : sources)
    aligned.conditions.styles.push_back(example.conditions.styles[nearest_index(source)]);
  const auto frame_of = [&](Index source) {
    return std::ranges::lower_bound(sources, static_cast<double>(source)) - sources.begin() +
           std::min<Index>(0, source);
  };
  for (Direction direction : example.conditions.directions) {
    direction.first = frame_of(direction.first);
    direction.end = frame_of(direction.end);
    if (direction.first < direction.end) aligned.conditions.directions.push_back(std::move(direction));
  }
  return aligned;
}

}  // namespace

MusicSampler::MusicSampler(const Corpus& corpus, Split split) : corpus_(&corpus) {
  for (int track = 0; track < std::ssize(corpus.tracks); ++track) {
    const auto& source = corpus.tracks[track].source;
    if (!source || source->held_out != (split == Split::kHeldOut)) continue;
    tracks_.push_back(track);
    weights_.push_back(weight_of_track(*source));
  }
}

MusicExcerpt MusicSampler::sample(Index frames, int beat_in_bar, Random& random) const {
  constexpr double kMostStretch = 1.25;
  const int track = tracks_[random.weighted(weights_)];
  const TrackSource& source = *corpus_->tracks[track].source;
  const BeatMap beats(source.beats);
  const Clock clock = corpus_->clock;
  const double last_start = clock.frame_at(source.beats.back(), beats) - static_cast<double>(frames);
  const auto spare_beats = static_cast<Index>(beats.beat_at(clock.time_of(last_start, beats))) - beat_in_bar;
  MusicExcerpt excerpt{track, beat_in_bar + 4 * random.below(std::max<Index>(0, spare_beats) / 4 + 1),
                       source.facts, source.danced_bpm()};
  if (clock.unit == Clock::Unit::kBeats && !source.held_out) {
    const double own = excerpt.danced_bpm;
    const double slowest = std::min(own, std::max(70.0, own / kMostStretch));
    const double fastest = std::max(own, std::min(140.0, own * kMostStretch));
    excerpt.danced_bpm = random.uniform(slowest, fastest);
    excerpt.facts.bpm *= excerpt.danced_bpm / own;
  }
  return excerpt;
}

PairSampler::PairSampler(const Corpus& corpus, Split split, const Augmentation& augmentation,
                         double own_music)
    : corpus_(&corpus),
      own_music_(own_music),
      examples_(corpus, split, augmentation, /*with_untimed=*/false),
      music_(corpus, split) {
  const bool held_out = split == Split::kHeldOut;
  for (const Clip& clip : corpus.clips) {
    if (clip.track < 0 || clip.held_out != held_out) continue;
    const auto& source = corpus.tracks[clip.track].source;
    if (source && source->held_out == held_out) accompanied_.push_back(&clip);
  }
}

Pair PairSampler::sample(Index frames, Random& random) const {
  if (!accompanied_.empty() && random.chance(own_music_)) {
    const Clip& clip = *accompanied_[random.below(std::ssize(accompanied_))];
    if (clip.frames() >= frames) return with_own_music(clip, frames, random);
  }
  if (corpus_->clock.unit == Clock::Unit::kBeats) {
    Example example = examples_.sample(frames, random);
    const MusicExcerpt music = music_.sample(frames, beat_in_bar(example.conditions), random);
    return {std::move(example), music};
  }
  const MusicExcerpt music = music_.sample(frames, 0, random);
  const BeatMap beats(corpus_->tracks[music.track].source->beats);
  const Example example =
      examples_.sample(nearest_index(kFastestWarp * static_cast<double>(frames)) + 1, random);
  return {aligned_example(example, beats, beats.time_at(music.first_beat), frames), music};
}

Pair PairSampler::with_own_music(const Clip& clip, Index frames, Random& random) const {
  const TrackSource& source = *corpus_->tracks[clip.track].source;
  const BeatMap beats(source.beats);
  const Clock clock = corpus_->clock;
  const auto spare_beats =
      static_cast<Index>(beats.beat_at(clock.time_of(static_cast<double>(clip.frames() - frames), beats)));
  const int first_beat = 4 * random.below(spare_beats / 4 + 1);
  Motion motion = clip.sampled(steps(clock.frame_at(beats.time_at(first_beat), beats), 1, frames));
  if (random.chance(0.5)) std::ranges::transform(motion.poses, motion.poses.begin(), mirrored);
  return {{motion, measured_conditions(motion, clip.frames_per_beat(), clip.style)},
          {clip.track, first_beat, source.facts, source.danced_bpm()}};
}

Recording recording_of(const TrackSource& source, int rate) {
  std::error_code missing;
  if (std::filesystem::file_size(source.file, missing) != source.bytes) {
    throw FileError(source.file, "{} since the corpus was made; put it back, or prepare the corpus again",
                    missing ? "has gone" : "has changed");
  }
  return {std::make_shared<Sound>(decode_sound(source.file, {.rate = rate})), BeatMap(source.beats)};
}

}  // namespace terpsi

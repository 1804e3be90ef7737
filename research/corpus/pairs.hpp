#pragma once

#include "research/corpus/examples.hpp"

namespace terpsi {

/// A stretch of a track that has a source, from one of its beats on.
struct MusicExcerpt {
  int track = 0;
  int first_beat = 0;
  /// On the beat clock an excerpt stands for any tempo near its own, and these are at the one drawn.
  MusicFacts facts;
  double danced_bpm = 0;
};

/// Draws music, most often where its beat is plain and sure. The corpus must outlive it.
class MusicSampler {
 public:
  MusicSampler(const Corpus& corpus, Split split);

  [[nodiscard]] bool empty() const { return tracks_.empty(); }
  /// For so many `frames` of the corpus's clock, from the beat `beat_in_bar` (0 to 3) of a bar.
  [[nodiscard]] MusicExcerpt sample(Index frames, int beat_in_bar, Random& random) const;

 private:
  const Corpus* corpus_;
  std::vector<int> tracks_;
  std::vector<double> weights_;
};

struct Pair {
  Example example;  ///< Its Conditions::music is not the excerpt's.
  MusicExcerpt music;
};

/// Draws motion and music that keep the same time. On the beat clock any two do. On the other, the motion is
/// aligned to the music. The corpus must outlive it.
class PairSampler {
 public:
  /// `own_music` is the share of pairs that are a clip with its own track, if the corpus has such.
  PairSampler(const Corpus& corpus, Split split, const Augmentation& augmentation, double own_music);

  [[nodiscard]] bool empty() const { return music_.empty() || examples_.empty(); }
  [[nodiscard]] Pair sample(Index frames, Random& random) const;

 private:
  [[nodiscard]] Pair with_own_music(const Clip& clip, Index frames, Random& random) const;

  const Corpus* corpus_;
  double own_music_;
  ExampleSampler examples_;
  MusicSampler music_;
  std::vector<const Clip*> accompanied_;
};

/// Decodes a track's sound at `rate`. Throws if the file has gone or changed.
Recording recording_of(const TrackSource& source, int rate);

}  // namespace terpsi

#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/audio/feature_set.hpp"
#include "core/base/json.hpp"
#include "core/base/mapped_archive.hpp"
#include "core/motion/clocks/clock.hpp"
#include "core/motion/editing/action_kinds.hpp"
#include "core/plan/styles.hpp"
#include "research/corpus/music_captions.hpp"

namespace terpsi {

/// Music is stored on this clock whatever the corpus's own, so any piece can be laid under any dance.
inline constexpr Clock kMusicClock = {Clock::Unit::kBeats, 16};

/// Where a track's sound is, and what is known of it. A corpus does not hold the sound itself.
struct TrackSource {
  Path file;
  std::uintmax_t bytes = 0;   ///< The file's size, by which it is known again.
  std::vector<double> beats;  ///< The seconds of the track's beats 0, 1, 2, ... and of its end.
  double pulse = 0;           ///< How plain they are, 0 to 1.
  MusicFacts facts;
  bool held_out = false;

  /// That of `beats`, which can be half or twice that of `facts`.
  [[nodiscard]] double danced_bpm() const;
};

struct Track {
  std::string name;
  Matrix features;                    ///< On kMusicClock from a downbeat, standardised over the track.
  std::optional<TrackSource> source;  ///< Of music that was read from a sound file.
  bool held_out = false;  ///< It is never laid under a training dance. Only the paper's split sets this.
  /// After map_corpus(), it stands in for `features`. The functions below serve either way.
  StoredRows stored;

  [[nodiscard]] Index rows() const { return stored ? stored.rows() : features.rows(); }
  /// As sample_rows(), at rising `positions`.
  [[nodiscard]] Matrix sampled(std::vector<double> positions) const;
};

struct Clip {
  std::string name;
  Motion motion;      ///< On the corpus's clock, from a downbeat, on the floor and facing front.
  int beats = 0;      ///< Its length. Frames per beat follow from this.
  int style = -1;     ///< Index into Corpus::styles, or -1 for motion with no known beat.
  int track = -1;     ///< Index into Corpus::tracks of the music it was danced to, or -1.
  double weight = 1;  ///< How much it counts within its style: quality, length and liveliness.
  bool held_out = false;
  /// After map_corpus(), it stands in for `motion`'s poses. The functions below serve either way.
  StoredRows stored;
  std::vector<int> glitches;  ///< The beats in which the capture jumps, rising. Examples avoid them.

  [[nodiscard]] Index frames() const { return stored ? stored.rows() : motion.frames(); }
  [[nodiscard]] double frames_per_beat() const { return static_cast<double>(frames()) / beats; }
  [[nodiscard]] bool has_glitch(int first_beat, int count) const;
  [[nodiscard]] Motion stretch(Index first, Index count) const;
  [[nodiscard]] Motion whole() const { return stretch(0, frames()); }
  /// As sample_frames(), at rising `positions`.
  [[nodiscard]] Motion sampled(std::vector<double> positions) const;
};

/// A captioned stretch of motion.
struct Action {
  std::string name;  ///< Of the take that it was cut from.
  std::string kind;  ///< What a model lists it as, such as "kick". May be empty.
  std::vector<std::string> captions;
  Motion motion;  ///< In seconds at the take's own rate, on the floor, and facing front at first.
  bool held_out = false;
  StoredRows stored;  ///< As in Clip.
  Span span = Span::kFree;
  BodyPart part = BodyPart::kWhole;  ///< The rest of the body stands at ease in `motion`.

  [[nodiscard]] Motion whole() const;
};

struct Wording {
  std::string text;
  bool held_out = false;
};

/// Other ways to say a caption, under its plain_text().
using Wordings = std::multimap<std::string, Wording>;

struct Corpus {
  Clock clock;
  std::vector<std::string> styles;
  std::vector<Clip> clips;
  std::vector<Track> tracks;
  std::vector<Action> actions;
  Wordings wordings;
  FeatureSet music_features = FeatureSet::kFact35;
  Index given_columns = 0;  ///< Of FeatureSet::kGiven.

  [[nodiscard]] Index music_columns() const {
    return given_columns > 0 ? given_columns : columns_of(music_features);
  }
  /// A speaker's gestures have their own sound as their track, and 2 beats a second that mean nothing.
  [[nodiscard]] bool is_speech(const Clip& clip) const {
    return clip.style >= 0 && clip.track >= 0 && styles[clip.style] == kSpeechStyle;
  }
};

void write_corpus(const Path& file, const Corpus& corpus);
Corpus read_corpus(const Path& file);
/// The same, but motion and features stay in the file until they are asked for; see map_archive().
Corpus map_corpus(const Path& file);

}  // namespace terpsi

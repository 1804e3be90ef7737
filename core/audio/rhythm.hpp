#pragma once

#include <optional>
#include <vector>

#include "core/audio/spectrum.hpp"
#include "core/base/error.hpp"

namespace terpsi {

inline constexpr double kSlowestBpm = 20;
inline constexpr double kFastestBpm = 400;

struct Beats {
  std::vector<double> times;  ///< Seconds, rising.
  std::vector<int> places;    ///< Each beat's place in its bar, 1 for a downbeat. Empty if unknown.

  /// The prevailing tempo, or 0 with fewer than two beats.
  [[nodiscard]] double bpm() const;
  /// The times of the beats that start a bar.
  [[nodiscard]] std::vector<double> downbeats() const;
};

/// What the user knows better than the tracker. Give at most one.
struct RhythmHints {
  std::optional<double> bpm;   ///< A steady tempo; only its phase is found.
  std::optional<Beats> beats;  ///< The beats themselves; only missing places are found.
};

inline constexpr double kEnvelopeFps = 10;
/// Rhythm::loudness under this counts as silence.
inline constexpr float kSilenceDecibels = -45;

/// A verse, a chorus or the like.
struct SongSection {
  double from = 0;  ///< Seconds: a downbeat, or 0 for the first.
  double to = 0;
  int kind = 0;            ///< Counted from 0, in order of appearance. Sections of one kind open alike.
  double intensity = 0.5;  ///< How loud and full it is within its song, 0 to 1; 0.5 in a song that is even.
};

/// A break: the music drops away for a moment, and then goes on.
struct Stop {
  double from = 0;  ///< Seconds.
  double to = 0;
};

/// A sound that stands out from those around it, such as a crash, a stab or a shout.
struct Hit {
  double time = 0;      ///< Seconds: its attack.
  double strength = 0;  ///< Above 0, and up to 1.
};

struct Rhythm {
  Beats beats;     ///< From the first sound to the last; none in a silent file.
  Curve pulse;     ///< At kEnvelopeFps: 0 where no beat can be heard, up to 1 where it is plain.
  Curve loudness;  ///< At kEnvelopeFps: dB relative to the song's loud passages, at least -100.
  std::vector<SongSection> sections;  ///< They cover the song.
  std::vector<Stop> stops;            ///< In order, like the hits.
  std::vector<Hit> hits;
  /// At kEnvelopeFps: the logarithm of how much is being struck, over the same in the bars around. It is high
  /// in a fill and low in a sparse bar.
  Curve busyness;
};

/// Finds beats, following changes of tempo, then downbeats and sections. The result does not depend on
/// overall loudness. `samples` is mono kSampleRate sound and `chroma` its chromagram().
Rhythm track_rhythm(Samples samples, const Matrix& chroma, const RhythmHints& hints = {});

/// Beats at these seconds, with no places. Throws unless they rise at a tempo within the limits.
Beats beats_at(std::vector<double> times);

/// Reads a list of beats: on each line a time, and optionally its place in the bar; see docs/formats.md.
Beats read_beats(const Path& file);

}  // namespace terpsi

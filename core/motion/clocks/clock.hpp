#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

/// Converts between seconds and beats: linearly between known beats, at the nearest tempo beyond them.
class BeatMap {
 public:
  /// `times` are the seconds of beats 0, 1, 2, ...: at least two, rising.
  explicit BeatMap(std::vector<double> times);
  /// A steady tempo with beat 0 at 0 s.
  static BeatMap steady(double bpm);

  [[nodiscard]] double time_at(double beat) const;
  [[nodiscard]] double beat_at(double seconds) const;

 private:
  std::vector<double> times_;
};

/// How a corpus and its models count frames. Frame 0 is at beat 0 on both clocks.
struct Clock {
  enum class Unit { kBeats, kSeconds };
  Unit unit = Unit::kBeats;
  int rate = 16;  ///< Frames per beat, or per second.

  [[nodiscard]] double nominal_fps() const { return unit == Unit::kBeats ? 2 * rate : rate; }
  [[nodiscard]] double time_of(double frame, const BeatMap& beats) const;
  [[nodiscard]] double frame_at(double seconds, const BeatMap& beats) const;
  bool operator==(const Clock&) const = default;
};

/// The first `frames` frames of `motion` on `clock`. `beats` is in the motion's own seconds.
Motion onto_clock(const Motion& motion, const BeatMap& beats, Clock clock, Index frames);

/// The same for per-frame `features` at `fps`, averaged so that short events between frames still count.
Matrix onto_clock(const Matrix& features, double fps, const BeatMap& beats, Clock clock, Index frames);

/// Motion on `clock`, back in seconds: `duration` seconds from time `start` of `beats`, at `fps`.
Motion off_clock(const Motion& motion, const BeatMap& beats, Clock clock, double start, double duration,
                 double fps);

/// The share (0 to 1) of the swings in `limb_steps` that recur once or twice every beat.
double groove(const Curve& limb_steps, double frames_per_beat);
/// The same at any tempo: `beats` gives each step's place in beats.
double groove_along(const Curve& limb_steps, std::span<const double> beats);

/// The steady beat that the limbs keep best, at `bpm` if that is given and else at 70 to 140 BPM. Its beats
/// are where they slow down. A motion that is short or still gets 120 BPM.
BeatMap guess_beats(const Motion& motion, std::optional<double> bpm);

}  // namespace terpsi

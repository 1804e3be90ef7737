#pragma once

#include <string>
#include <vector>

#include "terpsi/base/json.hpp"
#include "terpsi/motion/clock.hpp"

namespace terpsi {

/// Music is stored on this clock whatever the corpus's own, so any piece can be laid under any dance.
inline constexpr Clock kMusicClock = {Clock::Unit::kBeats, 16};

struct Track {
  std::string name;
  Matrix features;  ///< FACT's 35 on kMusicClock from a downbeat, standardised over the track.
};

struct Clip {
  std::string name;
  Motion motion;      ///< On the corpus's clock, from a downbeat, on the floor and facing front.
  int beats = 0;      ///< Its length. Frames per beat follow from this.
  int style = -1;     ///< Index into Corpus::styles, or -1 for motion with no known beat.
  int track = -1;     ///< Index into Corpus::tracks of the music it was danced to, or -1.
  double weight = 1;  ///< How much it counts within its style: quality, length and liveliness.
  bool held_out = false;

  [[nodiscard]] double frames_per_beat() const { return static_cast<double>(motion.frames()) / beats; }
};

struct Corpus {
  Clock clock;
  std::vector<std::string> styles;
  std::vector<Clip> clips;
  std::vector<Track> tracks;
};

void write_corpus(const Path& file, const Corpus& corpus);
Corpus read_corpus(const Path& file);

/// {"unit": "beats", "rate": 16}, and back.
Json describe(Clock clock);
Clock clock_from(const Json& description);

}  // namespace terpsi

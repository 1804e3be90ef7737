#pragma once

#include <cmath>

#include "research/evaluation/job.hpp"

namespace terpsi::evaluation {

struct MusicBeats {
  std::vector<double> times;      ///< In the motion's seconds.
  double known_until = INFINITY;  ///< Where the music, or what is stored of it, ends.
  std::string source;             ///< As the method names it.
};

struct PairedMusic {
  std::string name;
  MusicBeats for_protocol;  ///< The beats that the protocol's published code would use.
  MusicBeats truest;        ///< The best that is known of the real ones.
};

/// The sounds, features and beat lists that motions may have been made to. Each is read once, when needed.
class MusicShelf {
 public:
  /// Where the motions lie themselves, a beat list must end in .beats.
  MusicShelf(const Path& path, bool is_beside_motions, Job& job);

  /// Without a file for it, an AIST++ name still tells the tempo.
  std::optional<PairedMusic> music_for(const Path& motion, double seconds);

 private:
  struct Piece {
    Path features, sound, list;
  };
  enum class Source { kFeatures, kSoundFlags, kTracker, kList, kName };

  std::optional<MusicBeats> beats_from(Source source, const std::string& name, double seconds);
  [[nodiscard]] MusicBeats read(Source source, const Path& file) const;

  Job* job_;
  bool is_one_file_;
  std::map<std::string, Piece> pieces_;
  std::vector<std::string> names_;
  std::map<std::pair<Source, Path>, std::optional<MusicBeats>> known_;
};

}  // namespace terpsi::evaluation

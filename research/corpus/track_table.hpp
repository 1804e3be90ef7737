#pragma once

#include <map>
#include <optional>

#include "io/sound/song_file.hpp"
#include "research/corpus/corpus.hpp"

namespace terpsi {

/// What the files named tracks.csv say of the music.
class TrackTable {
 public:
  void add(const Path& table);

  /// A tempo or an energy that no table gives is measured.
  [[nodiscard]] MusicFacts facts_of(const Path& sound, const Song& song) const;
  [[nodiscard]] std::optional<bool> is_held_out(const Path& sound) const;

 private:
  struct Entry {
    MusicFacts facts;
    std::optional<double> bpm, energy;
    std::optional<bool> held_out;
  };

  [[nodiscard]] Entry entry_of(const Path& sound) const;

  std::map<std::string, Entry> entries_;
};

}  // namespace terpsi

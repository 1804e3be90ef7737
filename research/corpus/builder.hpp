#pragma once

#include "io/formats/motion_file.hpp"
#include "research/corpus/inventory.hpp"
#include "research/corpus/prepare.hpp"
#include "research/corpus/track_table.hpp"

namespace terpsi {

/// Puts an inventory's files on the corpus's clock, one by one: all the music first.
class CorpusBuilder {
 public:
  CorpusBuilder(const PrepareOptions& options, const Inventory& inventory, const Reporter& report);

  void add_music(const std::string& key, const Path& file, const Reporter& report);
  void add_motion(const std::string& key, const Path& file, bool held_out);
  /// Aligns a motion that has no beat with so many of the pieces, and adds each result as a dance.
  void add_paired(const Path& file, bool held_out, int pairs);

  [[nodiscard]] bool has_beat(const std::string& key) const;
  [[nodiscard]] bool has_sounds() const;
  [[nodiscard]] const TrackTable& track_table() const { return table_; }

  Corpus take();

 private:
  struct Piece {
    int track;
    BeatMap beats;
  };

  [[nodiscard]] Song song_in(const Path& file, const Reporter& report) const;
  [[nodiscard]] std::vector<int> partners_of(const Motion& motion, bool held_out) const;
  [[nodiscard]] Clip clip_of(const Motion& motion, const BeatMap& beats) const;
  int style_index(const std::string& name);
  int folder_style(const Path& file);

  Corpus corpus_;
  Path features_;
  const std::set<std::string>& speeches_;
  TrackTable table_;
  std::map<std::string, Piece> pieces_;
  Index unlisted_sounds_ = 0;
};

}  // namespace terpsi

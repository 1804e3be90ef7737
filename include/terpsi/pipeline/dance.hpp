#pragma once

#include <optional>

#include "terpsi/audio/song.hpp"
#include "terpsi/models/model.hpp"
#include "terpsi/render/output.hpp"

/// The library's front door:
///
///     const auto model = terpsi::load_model("tm2d");
///     terpsi::write_output("dance.glb", terpsi::dance(*model, "song.mp3", {.seed = 7}));
namespace terpsi {

struct DanceOptions {
  std::string style;  ///< Empty for street styles that suit the tempo.
  std::uint64_t seed = 0;
  RhythmHints hints;               ///< Used when the song is analysed from a file.
  double start = 0;                ///< Seconds into the song.
  std::optional<double> duration;  ///< Seconds; the rest of the song if not given, or if that is less.
  double fps = 30;                 ///< 1 to 240.
  bool raw = false;                ///< Leave out clean_up().
  Sampling sampling;
};

/// A dance to a song that has been analysed already. The same options give the same dance.
Performance dance(const Model& model, const Song& song, const DanceOptions& options = {},
                  const Reporter& report = report_nothing);

/// A dance to a sound file.
Performance dance(const Model& model, const Path& song_file, const DanceOptions& options = {},
                  const Reporter& report = report_nothing);

}  // namespace terpsi

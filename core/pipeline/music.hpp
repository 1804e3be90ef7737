#pragma once

#include "core/pipeline/dance.hpp"

/// Music and captions, from a model that makes them.
namespace terpsi {

inline constexpr std::string_view kDefaultComposer = "unimumo";

struct MusicOptions {
  std::string text;                ///< What the music is like. A tempo in it, such as "96 BPM", is followed.
  std::string motion_text;         ///< What the dancer does.
  std::string style;               ///< Of the dance; empty for those that suit the tempo.
  std::optional<Motion> motion;    ///< A dance on the floor to make the music for, in place of a new one.
  std::optional<double> duration;  ///< Seconds; if not given, 10 or the length of `motion`.
  std::optional<double> bpm;       ///< If not given, that of `motion`, or one that the model chooses.
  std::uint64_t seed = 0;
  double fps = 30;   ///< Of a new dance: 1 to 240.
  bool raw = false;  ///< Leave out clean_up().
  Sampling sampling;
};

/// Performance::music, with its dance. The same options give the same result.
Performance compose(const Model& model, const MusicOptions& options = {},
                    const Reporter& report = report_nothing);

/// A song as the model hears it, and the best that its own music could sound: its first `duration` seconds,
/// or all of it.
Sound through_codec(const Model& model, const Song& song, std::optional<double> duration = {});

/// The part of a motion or a song that is described, in seconds.
struct Stretch {
  double start = 0;
  std::optional<double> duration;
};

/// One line of words. The motion is on the floor.
std::string caption(const Model& model, const Motion& motion, const Stretch& stretch = {});
std::string caption(const Model& model, const Song& song, const Stretch& stretch = {});

}  // namespace terpsi

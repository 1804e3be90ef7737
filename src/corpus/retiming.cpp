#include "terpsi/corpus/retiming.hpp"

#include <cmath>

#include "editing.hpp"
#include "terpsi/corpus/beat_grid.hpp"
#include "terpsi/motion/visual_beats.hpp"

namespace terpsi {

Alignment align_to_song(const Motion& motion, const Song& song, const RetimeOptions& options,
                        const Reporter& report) {
  constexpr double kSeamSeconds = 0.25;
  if (motion.frames() < 2) throw Error("a single pose cannot be retimed");
  if (song.rhythm.beats.times.size() < 2) throw Error("it has no beat to align to; --bpm gives it one");
  if (!(options.start >= 0 && options.start < song.seconds))
    throw Error("the start, {} s, is past its end at {:.2f} s", options.start, song.seconds);
  const double left = song.seconds - options.start;
  const double room = std::min(options.duration.value_or(left), left);
  Motion source = motion;
  while (options.loops && source.seconds() < kFastestWarp * room + 1)
    append_smoothly(source, motion, std::lround(kSeamSeconds * motion.fps));
  if (visual_beats(motion).times.empty())
    report("warning: the motion has no visual beat, so it keeps its timing");

  Alignment alignment =
      align_to_beats(source, beat_grid(song.rhythm.beats, options.start, song.seconds).map, options.start);
  const long frames = std::max(1L, std::lround(room * motion.fps));
  if (frames >= alignment.motion.frames()) return alignment;
  if (!options.loops && room == left) {
    report(fmt::format("warning: the song ends first, so the motion's last {:.2f} s are left out",
                       motion.seconds() - alignment.frames[frames] / motion.fps));
  }
  alignment.frames.resize(frames);
  alignment.motion.poses.resize(frames);
  return alignment;
}

}  // namespace terpsi

#include "core/plan/retiming.hpp"

#include <cmath>

#include "core/motion/clocks/visual_beats.hpp"
#include "core/motion/editing/editing.hpp"

namespace terpsi {

Alignment align_to_song(const Motion& motion, const Song& song, const RetimeOptions& options,
                        const Reporter& report) {
  constexpr double kSeamSeconds = 0.25;
  if (motion.frames() < 2) throw Error("a single pose cannot be retimed");
  if (song.rhythm.beats.times.size() < 2) throw Error("it has no beat to align to; --bpm gives it one");
  if (!(options.start >= 0 && options.start < song.seconds))
    throw Error("the start, {} s, is past its end at {:.2f} s", options.start, song.seconds);
  if (!(options.warp.accent >= 0 && options.warp.accent <= 0.5))
    throw Error("the accent must be between 0 and 0.5");
  const double left = song.seconds - options.start;
  const double room = std::min(options.duration.value_or(left), left);
  const Index most_frames = nearest_index((kFastestWarp * room + 1) * motion.fps) + 1;
  Motion source = motion;
  while (options.loops && source.frames() < most_frames)
    append_smoothly(source, motion, nearest_index(kSeamSeconds * motion.fps));
  source.poses.resize(std::min(source.frames(), most_frames));
  if (visual_beats(source).times.empty())
    report("warning: the motion has no visual beat, so it keeps its timing");

  Alignment alignment = align_to_beats(source, BeatMap(song.rhythm.beats.times), options.start, options.warp);
  const Index frames = std::max<Index>(1, nearest_index(room * motion.fps));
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

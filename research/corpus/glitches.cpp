#include "research/corpus/glitches.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {
namespace {

/// Whether the step from `frame` to the next is far longer than one beside it, in any joint's place or turn.
bool jumps_after(const std::vector<WorldPose>& world, Index frame, double fps) {
  constexpr double kSuddenSpeed = 8;     // m/s
  constexpr double kSuddenTurning = 40;  // radians a second
  for (int joint = 0; joint < kJointCount; ++joint) {
    const auto speed = [&](Index from) {
      return fps * (world[from + 1].positions[joint] - world[from].positions[joint]).norm();
    };
    const auto turning = [&](Index from) {
      return fps * world[from + 1].rotations[joint].angularDistance(world[from].rotations[joint]);
    };
    if (speed(frame) - std::min(speed(frame - 1), speed(frame + 1)) > kSuddenSpeed ||
        turning(frame) - std::min(turning(frame - 1), turning(frame + 1)) > kSuddenTurning)
      return true;
  }
  return false;
}

}  // namespace

std::vector<int> glitched_beats(const Motion& motion, const BeatMap& beats) {
  const auto world = to_world(motion);
  std::vector<int> found;
  for (Index frame = 1; frame + 2 < motion.frames(); ++frame) {
    const auto beat = static_cast<int>(std::floor(beats.beat_at(static_cast<double>(frame) / motion.fps)));
    if (beat >= 0 && (found.empty() || found.back() != beat) && jumps_after(world, frame, motion.fps))
      found.push_back(beat);
  }
  return found;
}

}  // namespace terpsi

#pragma once

#include "core/motion/skeleton/joint_track.hpp"
#include "io/formats/motion_file.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

using metrics::JointTrack;

inline JointTrack track_of(const Motion& motion) {
  return {joint_positions(motion), motion.fps};
}

/// A standing body whose every joint is at `shift(seconds, joint)` from its place.
template <typename Shift>
JointTrack standing_but(double seconds, Shift shift, double fps = 60) {
  JointTrack track = track_of({fps, std::vector(nearest_index(seconds * fps), standing_pose())});
  for (Index frame = 0; frame < track.frames(); ++frame) {
    for (int joint = 0; joint < kJointCount; ++joint)
      track.positions.block<1, 3>(frame, Index{3} * joint) +=
          Vec3(shift(static_cast<float>(static_cast<double>(frame) / fps), joint));
  }
  return track;
}

inline JointTrack statue(double seconds) {
  return standing_but(seconds, [](float, int) { return Vec3(0, 0, 0); });
}

inline JointTrack trembling(JointTrack track, double metres) {
  Random random(3);
  track.positions += Matrix::NullaryExpr(track.frames(), track.positions.cols(),
                                         [&] { return static_cast<float>(random.uniform(-metres, metres)); });
  return track;
}

/// Carried sideways at `speed` m/s.
inline JointTrack sliding(JointTrack track, double speed) {
  for (Index frame = 0; frame < track.frames(); ++frame) {
    for (Index joint = 0; joint < kJointCount; ++joint)
      track.positions(frame, 3 * joint) += static_cast<float>(speed * static_cast<double>(frame) / track.fps);
  }
  return track;
}

inline JointTrack frozen_from(JointTrack track, Index frame) {
  track.positions.bottomRows(track.frames() - frame).rowwise() = track.positions.row(frame).eval();
  return track;
}

inline Path aist_file(const std::string& name) {
  return reference_data() / "aistpp/motions" / (name + ".pkl");
}

/// 12 s of real breaking at 80 BPM.
inline JointTrack real_dance() {
  return track_of(read_motion(aist_file("gBR_sBM_cAll_d04_mBR0_ch01")).motion);
}

}  // namespace terpsi::test

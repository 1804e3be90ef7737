#include "core/pipeline/flights.hpp"

#include <algorithm>
#include <cmath>

#include "core/motion/cleanup/contacts.hpp"
#include "core/motion/editing/editing.hpp"

namespace terpsi {
namespace {

/// Metres.
constexpr float kInTheAir = 0.04F;
constexpr float kLowestJump = 0.08F;

/// Until clean-up, the floor is wherever a motion stands.
Curve lifts_of(const Motion& motion) {
  Curve lifts(motion.frames());
  for (Index frame = 0; frame < motion.frames(); ++frame)
    lifts[frame] = body_lift(to_world(motion.poses[frame]));
  return lifts.array() - std::min(lifts[0], lifts[lifts.size() - 1]);
}

/// In g, by the parabola that best fits these frames. The joints' mean stands for the centre of mass.
double fall_of(const Motion& motion, Index first, Index end) {
  constexpr double kGravity = 9.81;
  Eigen::MatrixX3d powers(end - first, 3);
  Eigen::VectorXd heights = Eigen::VectorXd::Zero(end - first);
  for (Index frame = 0; frame < end - first; ++frame) {
    const double time = static_cast<double>(frame) / motion.fps;
    powers.row(frame) << time * time, time, 1;
    const WorldPose world = to_world(motion.poses[first + frame]);
    for (int joint = 0; joint < kLeftWrist; ++joint)
      heights[frame] += double{world.positions[joint].y()} / int{kLeftWrist};
  }
  const Eigen::Matrix3d moments = powers.transpose().lazyProduct(powers);
  return -2 * moments.inverse().row(0).dot(powers.transpose().lazyProduct(heights)) / kGravity;
}

}  // namespace

bool is_feeble_jump(const Motion& motion) {
  constexpr float kPlainJump = 0.17F;
  const float highest = lifts_of(motion).maxCoeff();
  return highest > kInTheAir && highest < kPlainJump;
}

double accent_of(const Motion& motion) {
  const Curve lifts = lifts_of(motion);
  Index frame = 0;
  if (lifts.maxCoeff(&frame) < kLowestJump) {
    const auto distance = [&](const Pose& pose) {
      return pose_distance(pose, motion.poses.front()) + pose_distance(pose, motion.poses.back());
    };
    return static_cast<double>(std::ranges::max_element(motion.poses, {}, distance) - motion.poses.begin()) /
           motion.fps;
  }
  while (frame + 2 < motion.frames() && lifts[frame + 1] > kInTheAir) ++frame;
  const float drop = lifts[frame] - lifts[std::min(frame + 1, motion.frames() - 1)];
  const double share = std::clamp((lifts[frame] - kInTheAir) / std::max(drop, 1e-3F), 0.0F, 1.0F);
  return (static_cast<double>(frame) + share) / motion.fps;
}

Motion with_true_falls(const Motion& motion) {
  constexpr Index kFewestFrames = 4;
  constexpr double kMostChange = 4.0 / 3;
  const Curve lifts = lifts_of(motion);
  Curve paces = Curve::Ones(motion.frames());
  for (Index first = 1, end = 1; first < motion.frames(); first = ++end) {
    while (end < motion.frames() && lifts[end] > kInTheAir) ++end;
    if (end - first < kFewestFrames || lifts.segment(first, end - first).maxCoeff() < kLowestJump) continue;
    // A slow fall is left, since it may be no jump: hands that hover in a cartwheel look the same.
    if (const double fall = fall_of(motion, first, end); fall > 1) {
      paces.segment(first - 1, end - first + 1)
          .setConstant(static_cast<float>(1 / std::min(std::sqrt(fall), kMostChange)));
    }
  }
  if (paces.isOnes()) return motion;
  // Twice as many frames, so that sampling them again blurs little.
  std::vector<double> sources = {0};
  while (sources.back() < static_cast<double>(motion.frames() - 1))
    sources.push_back(sources.back() + paces[static_cast<Index>(sources.back())] / 2);
  return sample_frames(motion, sources, 2 * motion.fps);
}

Motion fitted_to_beat(const Motion& motion, double beat) {
  constexpr double kKept = 0.8;
  constexpr double kMostChange = 1.5;
  constexpr double kFps = 60;
  if (lifts_of(motion).maxCoeff() > kLowestJump) return motion;
  const double accent = accent_of(motion);
  const double last = static_cast<double>(motion.frames() - 1) / motion.fps;
  std::vector<double> sources;
  for (const auto& [from, to] :
       {std::pair((1 - kKept) * accent, accent), {accent, std::lerp(accent, last, kKept)}}) {
    const double seconds = beat * std::max(1.0, std::round((to - from) / beat));
    const double pace = (to - from) / seconds;
    if (pace > kMostChange || pace < 1 / kMostChange) return motion;
    std::ranges::copy(steps(from * motion.fps, pace * motion.fps / kFps, nearest_index(seconds * kFps)),
                      std::back_inserter(sources));
  }
  return sample_frames(motion, sources, kFps);
}

}  // namespace terpsi

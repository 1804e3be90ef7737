#include "core/motion/cleanup/footing.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/signal.hpp"

namespace terpsi {
namespace {

/// For each frame and foot, 1 near the floor and 0 well above it.
Matrix nearness_to_floor(const std::vector<std::array<CopiedLeg, 2>>& frames) {
  const Matrix heights = Matrix::NullaryExpr(
      std::ssize(frames), 2, [&](Index frame, Index side) { return frames[frame][side].height; });
  const double floor = quantile(Curve(heights.rowwise().minCoeff()), 0.2);
  return heights.unaryExpr(
      [&](float height) { return static_cast<float>(1 - smoothstep(0.06, 0.25, height - floor)); });
}

/// How far the hip must sink for the ankle to reach `goal`.
float shortfall(const CopiedLeg& leg, const Vec3& goal) {
  constexpr float kDeepestSink = 0.08F;
  const float reach = std::max((leg.ankle - leg.hip).norm(),
                               0.999F * ((leg.knee - leg.hip).norm() + (leg.ankle - leg.knee).norm()));
  const Vec3 down = goal - leg.hip;
  return std::clamp(-down.y() - std::sqrt(std::max(0.0F, reach * reach - horizontal(down).squaredNorm())),
                    0.0F, kDeepestSink);
}

/// The world turns of thigh and shin.
std::pair<Quat, Quat> turns_towards(const CopiedLeg& leg, const Vec3& goal) {
  const Vec3 thigh = leg.knee - leg.hip;
  const Vec3 shin = leg.ankle - leg.knee;
  const auto bend_for = [&](const Vec3& ankle) {
    const float cosine = ((ankle - leg.hip).squaredNorm() - thigh.squaredNorm() - shin.squaredNorm()) /
                         (2 * thigh.norm() * shin.norm() + 1e-12F);
    return std::acos(std::clamp(cosine, -1.0F, 1.0F));
  };
  // A straight leg does not show which way it bends.
  const Vec3 axis = (thigh.normalized().cross(shin.normalized()) + 0.15F * leg.hinge).normalized();
  const Quat bend = from_rotation_vector((bend_for(goal) - bend_for(leg.ankle)) * axis);
  const Quat swing = shortest_arc(thigh + bend * shin, goal - leg.hip);
  return {swing, swing * bend};
}

}  // namespace

std::vector<Footing> plant_feet(const std::vector<std::array<CopiedLeg, 2>>& frames, double fps) {
  const Index count = std::ssize(frames);
  const Matrix nearness = nearness_to_floor(frames);
  Matrix shifts(count, 3);
  for (Index frame = 0; frame < count; ++frame) {
    const Eigen::Array2f weights = nearness.row(frame).array() + 0.05F;
    shifts.row(frame) =
        (weights[0] * frames[frame][0].miss + weights[1] * frames[frame][1].miss) / weights.sum();
  }
  shifts = smooth(shifts, 0.08 * fps);
  // Where an ankle should be, as seen from a body that has not shifted.
  const auto goal_of = [&](Index frame, Index side) -> Vec3 {
    return frames[frame][side].ankle +
           nearness(frame, side) * (frames[frame][side].miss - Vec3(shifts.row(frame)));
  };
  Curve sinks(count);
  for (Index frame = 0; frame < count; ++frame)
    sinks[frame] = std::max(shortfall(frames[frame][0], goal_of(frame, 0)),
                            shortfall(frames[frame][1], goal_of(frame, 1)));
  shifts.col(1) -= smooth(running_max(sinks, static_cast<int>(0.07 * fps)), 0.04 * fps);

  std::vector<Footing> footings(count);
  for (Index frame = 0; frame < count; ++frame) {
    Footing& footing = footings[frame];
    footing.shift = shifts.row(frame);
    for (Index side = 0; side < 2; ++side)
      std::tie(footing.thighs[side], footing.shins[side]) =
          turns_towards(frames[frame][side], goal_of(frame, side));
  }
  return footings;
}

}  // namespace terpsi

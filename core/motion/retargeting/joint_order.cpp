#include "core/motion/retargeting/joint_order.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"
#include "core/motion/retargeting/rig_fit.hpp"

namespace terpsi {
namespace {

/// Left and right of shoulder, elbow, wrist, hip, knee and ankle.
using LimbPlaces = std::array<Index, 12>;

constexpr LimbPlaces kCocoLimbs = {5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
constexpr LimbPlaces kH36mLimbs = {11, 14, 12, 15, 13, 16, 4, 1, 5, 2, 6, 3};
constexpr LimbPlaces kSmplLimbs = {16, 17, 18, 19, 20, 21, 1, 2, 4, 5, 7, 8};
constexpr Index kH36mThorax = 8;
constexpr Index kH36mHead = 10;

/// The 17 of Human3.6M's 32 joints that move.
Matrix moving_joints(const Matrix& positions) {
  constexpr std::array<Index, kKeypointCount> kMoving = {0,  1,  2,  3,  6,  7,  8,  12, 13,
                                                         14, 15, 17, 18, 19, 25, 26, 27};
  if (positions.cols() == Index{3} * kKeypointCount) return positions;
  Matrix moving(positions.rows(), 3 * kKeypointCount);
  for (Index joint = 0; joint < kKeypointCount; ++joint)
    moving.middleCols<3>(3 * joint) = positions.middleCols<3>(3 * kMoving[joint]);
  return moving;
}

/// The mean of how far limbs, sides and widths are from a person's, as logarithms of their ratios.
double misfit_as_body(const Matrix& positions, const LimbPlaces& places) {
  struct Span {
    int from, to;
    double metres;
  };
  constexpr std::array<Span, 12> kSpans = {{{0, 2, 0.27},
                                            {1, 3, 0.27},
                                            {2, 4, 0.25},
                                            {3, 5, 0.25},
                                            {6, 8, 0.41},
                                            {7, 9, 0.41},
                                            {8, 10, 0.42},
                                            {9, 11, 0.42},
                                            {0, 6, 0.52},
                                            {1, 7, 0.52},
                                            {0, 1, 0.34},
                                            {6, 7, 0.17}}};
  Eigen::Array<double, 12, 1> ratios;
  for (Index span = 0; span < ratios.size(); ++span) {
    const auto [from, to, metres] = kSpans[span];
    ratios[span] = std::log(usual_length(positions, {places[from], places[to]}) / metres);
  }
  const double misfit = (ratios - ratios.mean()).abs().mean();
  return std::isfinite(misfit) ? misfit : INFINITY;
}

/// Turns each frame's neck by as much as the head leans from where it usually is on the chest.
void lean_heads(Motion& motion, const Matrix& joints) {
  std::vector<Vec3> heads;
  Vec3 usual = Vec3::Zero();
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const Vec3 head = joints.block<1, 3>(frame, 3 * kH36mHead) - joints.block<1, 3>(frame, 3 * kH36mThorax);
    const Quat chest = to_world(motion.poses[frame]).rotations[kSpine3];
    heads.push_back(head.allFinite() ? Vec3(chest.conjugate() * head.normalized()) : Vec3::Zero());
    usual += heads.back();
  }
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    if (heads[frame].dot(usual) > 0) motion.poses[frame].rotations[kNeck] = shortest_arc(usual, heads[frame]);
  }
}

}  // namespace

JointOrder joint_order_named(std::string_view name) {
  const auto found = std::ranges::find(kJointOrderNames, plain_name(name)) - kJointOrderNames.begin();
  if (found == std::ssize(kJointOrderNames))
    throw Error("there is no joint order '{}'; there are {}", excerpt(name),
                fmt::join(kJointOrderNames, ", "));
  return static_cast<JointOrder>(found);
}

bool has_joint_count(JointOrder order, Index joints) {
  if (order == JointOrder::kSmpl) return joints == kLeftHand || joints == kJointCount;
  return joints == kKeypointCount || (order == JointOrder::kH36m && joints == 32);
}

std::optional<JointOrder> joint_order_of(const Matrix& positions) {
  constexpr double kWorstBody = 0.3;
  constexpr double kClearLead = 0.08;
  const auto misfit_in = [&](JointOrder order) -> double {
    if (!has_joint_count(order, positions.cols() / 3)) return INFINITY;
    if (order == JointOrder::kH36m) return misfit_as_body(moving_joints(positions), kH36mLimbs);
    return misfit_as_body(positions, order == JointOrder::kCoco ? kCocoLimbs : kSmplLimbs);
  };
  std::vector<std::pair<double, JointOrder>> ranked;
  for (const JointOrder order : {JointOrder::kCoco, JointOrder::kH36m, JointOrder::kSmpl})
    ranked.emplace_back(misfit_in(order), order);
  std::ranges::sort(ranked);
  if (!(ranked[0].first < kWorstBody) || ranked[1].first < ranked[0].first + kClearLead) return std::nullopt;
  return ranked[0].second;
}

KeypointFit fit_h36m(const Matrix& positions, double fps) {
  Matrix joints = moving_joints(positions);
  Vec3 trunk = Vec3::Zero();
  for (const auto& frame : joints.rowwise()) {
    const Vec3 own = frame.segment<3>(3 * kH36mThorax) - frame.head<3>();
    if (own.allFinite()) trunk += own.normalized();
  }
  // The dataset's world has Z up, and its cameras have Y down.
  const Vec3 up = nearest_axis(trunk);
  const Quat upright =
      up == -Vec3::UnitY() ? from_rotation_vector({kPi, 0, 0}) : shortest_arc(up, Vec3::UnitY());
  Matrix::Map(joints.data(), joints.size() / 3, 3) *= upright.toRotationMatrix().transpose();
  Matrix keypoints = Matrix::Constant(joints.rows(), joints.cols(), NAN);
  for (std::size_t limb = 0; limb < kCocoLimbs.size(); ++limb)
    keypoints.middleCols<3>(3 * kCocoLimbs[limb]) = joints.middleCols<3>(3 * kH36mLimbs[limb]);
  KeypointFit fit = fit_smooth_keypoints(cleaned_keypoints(keypoints, fps), fps);
  fit.scale *= keypoint_scale(keypoints);
  lean_heads(fit.motion, joints);
  return fit;
}

}  // namespace terpsi

#include "core/motion/retargeting/keypoint_fit.hpp"

#include <ceres/tiny_solver.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace terpsi {
namespace {

/// A keypoint rides at `offset` from `joint`, in the frame of `carrier`.
struct Marker {
  Joint joint;
  Joint carrier;
  std::array<float, 3> offset;
  float weight;
};

// The offsets are medians over eight AIST++ ballet jazz clips that have both keypoints and SMPL poses.
constexpr std::array<Marker, kKeypointCount> kMarkers = {{
    {kHead, kHead, {0, 0.059F, 0.096F}, 0.5F},
    {kHead, kHead, {0.036F, 0.089F, 0.07F}, 0.4F},
    {kHead, kHead, {-0.036F, 0.089F, 0.07F}, 0.4F},
    {kHead, kHead, {0.085F, 0.056F, -0.026F}, 0.4F},
    {kHead, kHead, {-0.085F, 0.056F, -0.026F}, 0.4F},
    {kLeftShoulder, kLeftCollar, {-0.007F, -0.004F, 0.004F}, 1},
    {kRightShoulder, kRightCollar, {0.007F, -0.004F, 0.004F}, 1},
    {kLeftElbow, kLeftShoulder, {0, 0, 0}, 1},
    {kRightElbow, kRightShoulder, {0, 0, 0}, 1},
    {kLeftWrist, kLeftElbow, {-0.014F, 0, 0}, 1},
    {kRightWrist, kRightElbow, {0.014F, 0, 0}, 1},
    {kLeftHip, kPelvis, {0.058F, 0.023F, 0.003F}, 1},
    {kRightHip, kPelvis, {-0.058F, 0.023F, 0.003F}, 1},
    {kLeftKnee, kLeftHip, {0, -0.018F, 0}, 1},
    {kRightKnee, kRightHip, {0, -0.018F, 0}, 1},
    {kLeftAnkle, kLeftKnee, {0, 0, 0}, 1.3F},
    {kRightAnkle, kRightKnee, {0, 0, 0}, 1.3F},
}};

/// For each component of a joint's rotation vector, in radians: its limits and its usual spread about 0.
struct JointRange {
  Joint joint;
  std::array<float, 3> low, high, spread;
};

constexpr JointRange on_right_side(JointRange left) {
  return {static_cast<Joint>(kMirrorJoints[left.joint]),
          {left.low[0], -left.high[1], -left.high[2]},
          {left.high[0], -left.low[1], -left.low[2]},
          left.spread};
}

constexpr JointRange kHipRange = {kLeftHip, {-2.4F, -0.8F, -0.7F}, {0.8F, 1.2F, 1.6F}, {0.9F, 0.4F, 0.7F}};
constexpr JointRange kKneeRange = {
    kLeftKnee, {-0.05F, -0.2F, -0.2F}, {2.7F, 0.2F, 0.2F}, {1.5F, 0.04F, 0.06F}};
constexpr JointRange kCollarRange = {
    kLeftCollar, {-0.3F, -0.7F, -0.55F}, {0.3F, 0.5F, 0.8F}, {0.1F, 0.3F, 0.35F}};
constexpr JointRange kShoulderRange = {
    kLeftShoulder, {-1.7F, -2.1F, -1.7F}, {1.4F, 1.1F, 1.5F}, {0.6F, 1.2F, 1.5F}};
constexpr JointRange kElbowRange = {kLeftElbow, {-0.3F, -2.7F, -0.9F}, {0.3F, 0.1F, 0.9F}, {0.05F, 2, 0.25F}};

// The pelvis comes first; its rotation is counted from the frame that the hips and shoulders span.
constexpr std::array<JointRange, 16> kRanges = {{
    {kPelvis, {-1, -1, -1}, {1, 1, 1}, {0.25F, 0.5F, 0.5F}},
    {kSpine1, {-0.4F, -0.4F, -0.5F}, {0.9F, 0.4F, 0.5F}, {0.2F, 0.15F, 0.15F}},
    {kSpine2, {-0.4F, -0.4F, -0.4F}, {0.5F, 0.4F, 0.4F}, {0.12F, 0.15F, 0.12F}},
    {kSpine3, {-0.4F, -0.4F, -0.4F}, {0.5F, 0.4F, 0.4F}, {0.12F, 0.15F, 0.12F}},
    {kNeck, {-0.7F, -0.7F, -0.5F}, {0.7F, 0.7F, 0.5F}, {0.3F, 0.3F, 0.2F}},
    {kHead, {-0.7F, -0.7F, -0.4F}, {0.6F, 0.7F, 0.4F}, {0.3F, 0.3F, 0.2F}},
    kHipRange,
    on_right_side(kHipRange),
    kKneeRange,
    on_right_side(kKneeRange),
    kCollarRange,
    on_right_side(kCollarRange),
    kShoulderRange,
    on_right_side(kShoulderRange),
    kElbowRange,
    on_right_side(kElbowRange),
}};
constexpr Index kAngleCount = 3 * kRanges.size();

Vec3 marker_position(const WorldPose& world, const Marker& marker) {
  return world.positions[marker.joint] + world.rotations[marker.carrier] * Vec3(marker.offset.data());
}

bool moves_with(int joint, int ancestor) {
  while (joint > ancestor) joint = kParents[joint];
  return joint == ancestor;
}

/// The axis, in the parent's frame, about which a joint turns as one component of its rotation vector grows.
Vec3 turning_axis(const Vec3& vector, Index component) {
  const Vec3 unit = Vec3::Unit(component);
  const float angle = std::max(vector.norm(), 1e-2F);
  return unit + (1 - std::cos(angle)) / (angle * angle) * vector.cross(unit) +
         (angle - std::sin(angle)) / (angle * angle * angle) * vector.cross(vector.cross(unit));
}

/// One frame as a least-squares problem in metres. Parameters: the rotation vectors, then the root position.
struct FrameProblem {
  using Scalar = float;
  enum { NUM_RESIDUALS = Eigen::Dynamic, NUM_PARAMETERS = Eigen::Dynamic };   // NOLINT: Ceres's names
  static int NumParameters() { return kAngleCount + 3; }                      // NOLINT
  static int NumResiduals() { return 3 * kKeypointCount + 2 * kAngleCount; }  // NOLINT

  static constexpr float kKeypointNoise = 0.01F;
  static constexpr float kLimitStiffness = 0.5F;  // metres per radian past a limit

  Eigen::RowVectorXf target;
  Quat torso = Quat::Identity();
  Curve previous = Curve::Zero(NumParameters());
  float inertia = 0;  // metres per radian of change since the previous frame

  [[nodiscard]] Vec3 point(Index keypoint) const { return target.segment<3>(3 * keypoint); }

  [[nodiscard]] float weight_of(Index keypoint) const {
    return point(keypoint).allFinite() ? kMarkers[keypoint].weight : 0;
  }

  [[nodiscard]] Pose pose_of(const float* parameters) const {
    Pose pose;
    for (std::size_t index = 0; index < kRanges.size(); ++index) {
      pose.rotations[kRanges[index].joint] = from_rotation_vector(Vec3(parameters + 3 * index));
    }
    pose.rotations[kPelvis] = torso * pose.rotations[kPelvis];
    pose.root = Vec3(parameters + kAngleCount);
    return pose;
  }

  bool operator()(const float* parameters, float* residuals, float* derivatives) const {
    const WorldPose world = to_world(pose_of(parameters));
    Eigen::Map<Eigen::MatrixXf> jacobian(derivatives, NumResiduals(), NumParameters());
    if (derivatives != nullptr) marker_derivatives(parameters, world, jacobian);
    for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
      const Vec3 miss = marker_position(world, kMarkers[keypoint]) - point(keypoint);
      Vec3::Map(residuals + 3 * keypoint) =
          miss.allFinite() ? Vec3(weight_of(keypoint) * miss) : Vec3::Zero();
    }
    for (Index angle = 0; angle < kAngleCount; ++angle) {
      const JointRange& range = kRanges[angle / 3];
      const float value = parameters[angle];
      const float excess = value - std::clamp(value, range.low[angle % 3], range.high[angle % 3]);
      const float pull = kKeypointNoise / range.spread[angle % 3];
      const Index row = Index{3} * kKeypointCount + 2 * angle;
      residuals[row] = pull * value + kLimitStiffness * excess;
      residuals[row + 1] = inertia * (value - previous[angle]);
      if (derivatives == nullptr) continue;
      jacobian(row, angle) = pull + (excess != 0 ? kLimitStiffness : 0);
      jacobian(row + 1, angle) = inertia;
    }
    return true;
  }

  void marker_derivatives(const float* parameters, const WorldPose& world,
                          Eigen::Map<Eigen::MatrixXf>& jacobian) const {
    jacobian.setZero();
    std::array<Vec3, kKeypointCount> positions;
    for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
      positions[keypoint] = marker_position(world, kMarkers[keypoint]);
      jacobian.block<3, 3>(3 * keypoint, kAngleCount).diagonal().setConstant(weight_of(keypoint));
    }
    for (Index angle = 0; angle < kAngleCount; ++angle) {
      const Joint joint = kRanges[angle / 3].joint;
      const Quat& parent = joint == kPelvis ? torso : world.rotations[kParents[joint]];
      const Vec3 axis = parent * turning_axis(Vec3(parameters + angle / 3 * 3), angle % 3);
      for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
        if (!moves_with(kMarkers[keypoint].carrier, joint)) continue;
        jacobian.block<3, 1>(3 * keypoint, angle) =
            weight_of(keypoint) * axis.cross(positions[keypoint] - world.positions[joint]);
      }
    }
    for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
      if (!point(keypoint).allFinite()) jacobian.middleRows<3>(3 * keypoint).setZero();
    }
  }
};

/// Throws unless every frame has the keypoints from `first` on.
void require_keypoints(const Matrix& points, Index first) {
  for (Index keypoint = first; keypoint < kKeypointCount; ++keypoint) {
    if (!points.middleCols<3>(3 * keypoint).allFinite())
      throw Error("keypoint {}, the {}, is missing throughout", keypoint, kKeypointNames[keypoint]);
  }
}

void require_keypoint_shape(const Matrix& keypoints) {
  if (keypoints.rows() == 0 || keypoints.cols() != Index{3} * kKeypointCount)
    throw Error("keypoints must be frames x 17 x 3, with at least one frame");
}

/// `points` are in metres. Each frame starts from the one before.
Motion poses_through(const Matrix& points, double fps) {
  ceres::TinySolver<FrameProblem> solver;
  solver.options.function_tolerance = 1e-5F;
  solver.options.parameter_tolerance = 1e-3F;
  solver.options.initial_trust_region_radius = 100;
  FrameProblem problem;
  Curve parameters = problem.previous;
  Motion motion{fps, {}};
  for (Index frame = 0; frame < points.rows(); ++frame) {
    problem.target = points.row(frame);
    const Vec3 hips = (problem.point(11) + problem.point(12)) / 2;
    const Vec3 shoulders = (problem.point(5) + problem.point(6)) / 2;
    problem.torso = frame_from(problem.point(11) - problem.point(12), shoulders - hips);
    parameters.tail<3>() = hips + problem.torso * Vec3(0, 0.063F, 0.013F);
    solver.options.max_num_iterations = frame == 0 ? 60 : 8;
    solver.Solve(problem, &parameters);
    motion.poses.push_back(problem.pose_of(parameters.data()));
    problem.previous = parameters;
    problem.inertia = static_cast<float>(0.0007 * fps);
  }
  return motion;
}

double median_limb_miss(const Motion& motion, const Matrix& points) {
  const Matrix misses = keypoints_of(motion) - points;
  std::vector<double> distances;
  for (Index frame = 0; frame < misses.rows(); ++frame) {
    for (Index keypoint = kFirstLimbKeypoint; keypoint < kKeypointCount; ++keypoint) {
      distances.push_back(misses.block<1, 3>(frame, 3 * keypoint).norm());
    }
  }
  return quantile(distances, 0.5);
}

}  // namespace

KeypointFit fit_keypoints(const Matrix& keypoints, double fps) {
  require_keypoint_shape(keypoints);
  const Matrix points = cleaned_keypoints(keypoints, fps);
  require_keypoints(points, 0);
  Motion motion = smoothed(poses_through(points, fps), 0.012);
  const double error = median_limb_miss(motion, points);
  return {std::move(motion), error, keypoint_scale(keypoints)};
}

KeypointFit fit_smooth_keypoints(const Matrix& keypoints, double fps) {
  require_keypoint_shape(keypoints);
  const double scale = keypoint_scale(keypoints);
  const Matrix points = keypoints / scale;
  require_keypoints(points, kFirstLimbKeypoint);
  Motion motion = smoothed(poses_through(points, fps), 0.012);
  const double error = median_limb_miss(motion, points);
  return {std::move(motion), error, scale};
}

Matrix keypoints_of(const Motion& motion) {
  Matrix points(motion.frames(), 3 * kKeypointCount);
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const WorldPose world = to_world(motion.poses[frame]);
    for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
      points.block<1, 3>(frame, 3 * keypoint) = marker_position(world, kMarkers[keypoint]);
    }
  }
  return points;
}

}  // namespace terpsi

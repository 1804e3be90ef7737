#include "core/motion/layouts/humanml_layout.hpp"

#include <cmath>

#include "core/base/error.hpp"
#include "core/motion/skeleton/skeleton.hpp"

namespace terpsi::humanml_layout {
namespace {

// In double precision, since turns add up over a clip and some bones point almost against their rest.
using Point = Eigen::Vector3d;
using Turn = Eigen::Quaterniond;

Point point_at(const Matrix& positions, Index frame, Index joint) {
  return positions.block<1, 3>(frame, 3 * joint).cast<double>();
}

Turn turn_by(double radians) {
  return Turn(Eigen::AngleAxisd(radians, Point::UnitY()));
}

/// Towards the body's right. After the first frame the published code reverses the hips, so `hip_sign`.
Point across_at(const Matrix& positions, Index frame, double hip_sign) {
  const auto at = [&](Joint joint) { return point_at(positions, frame, joint); };
  return (hip_sign * (at(kRightHip) - at(kLeftHip)) + at(kRightShoulder) - at(kLeftShoulder)).normalized();
}

/// The turn that takes a body with this right side to face +Z.
Turn turn_to_front(const Point& across) {
  return turn_by(std::atan2(-across.z(), -across.x()));
}

Point rest_direction(Index joint, Index joints) {
  const bool is_arm = joint >= kLeftCollar && joint != kHead;
  if (joints == kTm2d.joints) {
    if (is_arm) return {0, 0, kJointNames[joint].starts_with("left") ? -1.0 : 1.0};
    return {0, kMirrorJoints[joint] == joint ? 1.0 : -1.0, 0};
  }
  if (joint == kLeftHip || joint == kLeftCollar) return Point::UnitX();
  if (joint == kRightHip || joint == kRightCollar) return -Point::UnitX();
  if (joint == kLeftFoot || joint == kRightFoot || joint == kHead) return Point::UnitZ();
  return {0, kMirrorJoints[joint] == joint ? 1.0 : -1.0, 0};
}

/// For each frame, the turn from the world to the smoothed way the body faces.
std::vector<Turn> facing_turns(const Matrix& positions) {
  constexpr Index kSigma = 20;
  std::vector<Point> across;
  for (Index frame = 0; frame < positions.rows(); ++frame) across.push_back(across_at(positions, frame, -1));
  std::vector<Turn> turns = {Turn::Identity()};
  for (Index frame = 1; frame < positions.rows(); ++frame) {
    Point sum = Point::Zero();
    for (Index offset = -4 * kSigma; offset <= 4 * kSigma; ++offset) {
      sum += std::exp(-static_cast<double>(offset * offset) / (2 * kSigma * kSigma)) *
             across[std::clamp(frame + offset, Index{0}, positions.rows() - 1)];
    }
    turns.push_back(turn_to_front(sum));
  }
  return turns;
}

Matrix facing_front(Matrix positions) {
  const Turn turn = turn_to_front(across_at(positions, 0, 1));
  const Point start(positions(0, 0), 0, positions(0, 2));
  for (Index frame = 0; frame < positions.rows(); ++frame) {
    for (Index joint = 0; joint < positions.cols() / 3; ++joint)
      positions.block<1, 3>(frame, 3 * joint) =
          (turn * (point_at(positions, frame, joint) - start)).cast<float>();
  }
  return positions;
}

}  // namespace

Matrix on_standard_skeleton(const Matrix& positions) {
  constexpr std::array<float, kHumanMl3d.joints> kLengths = {
      0,       .10307F, .10988F, .13157F, .39362F, .39019F, .14319F, .43243F, .42564F, .05736F, .14338F,
      .14942F, .21936F, .13749F, .14338F, .10304F, .13161F, .12298F, .25684F, .26309F, .26601F, .26988F};
  const auto bone = [&](Index frame, Index joint) -> Vec3 {
    return (point_at(positions, frame, joint) - point_at(positions, frame, kParents[joint])).cast<float>();
  };
  const float scale = (kLengths[kRightKnee] + kLengths[kRightAnkle]) /
                      (bone(0, kRightKnee).norm() + bone(0, kRightAnkle).norm());
  Matrix result(positions.rows(), 3 * kHumanMl3d.joints);
  result.leftCols<3>() = scale * positions.leftCols<3>();
  for (Index frame = 0; frame < result.rows(); ++frame) {
    for (Index joint = 1; joint < kHumanMl3d.joints; ++joint) {
      result.block<1, 3>(frame, 3 * joint) = result.block<1, 3>(frame, Index{3} * kParents[joint]) +
                                             kLengths[joint] * bone(frame, joint).normalized().transpose();
    }
  }
  auto heights = result(Eigen::all, Eigen::seq(1, Eigen::last, 3));
  heights.array() -= heights.minCoeff();
  return result;
}

Matrix encode(const Matrix& positions) {
  constexpr double kPlantedSquaredStep = 0.002;
  if (positions.rows() < 2) throw Error("the layout needs at least two frames");
  const Index joints = positions.cols() / 3;
  const Matrix places = facing_front(positions);
  const auto turns = facing_turns(places);
  Matrix features(places.rows() - 1, Variant{joints, 0}.columns());
  for (Index frame = 0; frame < features.rows(); ++frame) {
    const auto at = [&](Index joint) { return point_at(places, frame, joint); };
    const auto step = [&](Index joint) -> Point { return point_at(places, frame + 1, joint) - at(joint); };
    Index column = 0;
    const auto put = [&](const auto& values) {
      for (const double value : values) features(frame, column++) = static_cast<float>(value);
    };
    const Turn& turn = turns[frame];
    const Turn turning = turns[frame + 1] * turn.conjugate();
    const Point travel = turns[frame + 1] * step(kPelvis);
    // Past half a turn the quaternion changes sign, and the published code then turns the wrong way.
    put(std::array{std::asin(turning.w() < 0 ? -turning.y() : turning.y()), travel.x(), travel.z(),
                   at(kPelvis).y()});
    for (Index joint = 1; joint < joints; ++joint)
      put(Point(turn * (at(joint) - Point(at(kPelvis).x(), 0, at(kPelvis).z()))));
    std::vector<Turn> swings(joints, turn);
    for (Index joint = 1; joint < joints; ++joint) {
      swings[joint] = shortest_arc(rest_direction(joint, joints).cast<float>(),
                                   (at(joint) - at(kParents[joint])).cast<float>())
                          .cast<double>();
      const bool starts_arm = joint == kLeftCollar || joint == kRightCollar;
      const Turn own = swings[starts_arm ? kPelvis : kParents[joint]].conjugate() * swings[joint];
      put(Point(own * Point::UnitX()));
      put(Point(own * Point::UnitY()));
    }
    for (Index joint = 0; joint < joints; ++joint) put(Point(turn * step(joint)));
    for (const Joint joint : {kLeftAnkle, kLeftFoot, kRightAnkle, kRightFoot})
      put(std::array{step(joint).squaredNorm() < kPlantedSquaredStep ? 1.0 : 0.0});
  }
  return features;
}

Matrix decode(const Matrix& features) {
  const Index joints = (features.cols() + 1) / 12;
  Matrix positions(features.rows(), 3 * joints);
  double heading = 0;
  Point place = Point::Zero();
  for (Index frame = 0; frame < features.rows(); ++frame) {
    if (frame > 0) {
      heading -= 2 * double{features(frame - 1, 0)};
      place += turn_by(heading) * Point(features(frame - 1, 1), 0, features(frame - 1, 2));
    }
    positions.block<1, 3>(frame, 0) = (place + Point(0, features(frame, 3), 0)).cast<float>();
    for (Index joint = 1; joint < joints; ++joint) {
      const Point own = features.block<1, 3>(frame, kRootColumns + 3 * (joint - 1)).cast<double>();
      positions.block<1, 3>(frame, 3 * joint) = (place + turn_by(heading) * own).cast<float>();
    }
  }
  return positions;
}

}  // namespace terpsi::humanml_layout

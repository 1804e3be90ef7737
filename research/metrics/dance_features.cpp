#include "research/metrics/dance_features.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace terpsi::metrics {
namespace {

using Point = Eigen::Vector3d;

void require_three_frames(const JointTrack& track) {
  if (track.frames() < 3) throw Error("features need 3 frames, and there are {}", track.frames());
}

/// The geometric tests' view of one frame. A direction of no length is NaN, which fails its test.
class Geometry {
 public:
  Geometry(const JointTrack& track, Index frame, double rate) {
    for (int joint = 0; joint < kJointCount; ++joint) {
      at_[joint] = track.at(frame, joint).cast<double>();
      velocity_[joint] = rate * (at_[joint] - track.at(frame - 1, joint).cast<double>());
      lowest_ = std::min(lowest_, at_[joint].y());
    }
  }

  [[nodiscard]] Point direction(Joint from, Joint to) const { return unit(offset(from, to)); }
  [[nodiscard]] Point normal(Joint corner, Joint one, Joint other) const {
    return unit(offset(corner, other).cross(offset(corner, one)));
  }
  [[nodiscard]] Point offset(Joint from, Joint to) const { return at_[to] - at_[from]; }
  [[nodiscard]] Point velocity(Joint from, Joint to) const { return velocity_[to] - velocity_[from]; }
  [[nodiscard]] double speed(Joint joint) const { return velocity_[joint].norm(); }
  [[nodiscard]] double height(Joint joint) const { return at_[joint].y() - lowest_; }

 private:
  static Point unit(const Point& vector) { return vector / vector.norm(); }

  std::array<Point, kJointCount> at_, velocity_;
  double lowest_ = INFINITY;
};

bool meet_between(const Point& one, const Point& other, double low_degrees, double high_degrees) {
  const double degrees = std::acos(std::clamp(one.dot(other), -1.0, 1.0)) * 180 / std::numbers::pi;
  return degrees > low_degrees && degrees < high_degrees;
}

std::array<bool, kGeometricFeatures> geometric_tests(const Geometry& body, Protocol protocol) {
  constexpr double kArm = 0.25683811;  // the rest pose's upper arm, and its widths at shoulders and hips
  constexpr double kShoulders = 0.39084836;
  constexpr double kHips = 0.11924707;
  const Point down = body.direction(kNeck, kPelvis);
  const auto is_raised = [&](Joint wrist) {
    return body.offset(kNeck, wrist).dot(body.direction(kSpine3, kNeck)) > 0.2 * kArm;
  };
  const auto is_rising = [&](Joint wrist) {
    return body.velocity(kSpine1, protocol == Protocol::kCorrected ? wrist : kSpine3)
               .dot(body.direction(kSpine1, kSpine3)) > 1.8 * kArm;
  };
  const auto is_bent = [&](Joint top, Joint middle, Joint end) {
    return meet_between(body.direction(middle, top), body.direction(middle, end), 0, 110);
  };
  const auto moves_along = [&](Joint from, Joint towards, Joint mover) {
    return body.velocity(from, mover).dot(body.direction(from, towards)) > 1.4 * kArm;
  };
  const auto is_fast = [&](Joint joint) { return body.speed(joint) > 2.5 * kArm; };
  return {
      body.velocity(kNeck, kRightWrist).dot(body.normal(kNeck, kRightHip, kLeftHip)) > 1.8 * kArm,
      body.velocity(kNeck, kLeftWrist).dot(body.normal(kNeck, kLeftHip, kRightHip)) > 1.8 * kArm,
      is_raised(kRightWrist),
      is_raised(kLeftWrist),
      is_rising(kRightWrist),
      is_rising(kLeftWrist),
      is_bent(kRightShoulder, kRightElbow, kRightWrist),
      is_bent(kLeftShoulder, kLeftElbow, kLeftWrist),
      body.offset(kLeftWrist, kRightWrist).dot(body.direction(kLeftShoulder, kRightShoulder)) >
          2.5 * kShoulders,
      moves_along(kLeftWrist, kRightWrist, kRightWrist),
      moves_along(kRightWrist, kPelvis, kLeftWrist),
      moves_along(kLeftWrist, kPelvis, kRightWrist),
      is_fast(kRightWrist),
      is_fast(kLeftWrist),
      body.offset(kPelvis, kRightAnkle).dot(body.normal(kPelvis, kLeftHip, kLeftFoot)) > 0.38 * kArm,
      body.offset(kPelvis, kLeftAnkle).dot(body.normal(kPelvis, kRightHip, kRightFoot)) > 0.38 * kArm,
      body.height(kRightAnkle) > 1.2 * kArm,
      body.height(kLeftAnkle) > 1.2 * kArm,
      body.offset(kLeftAnkle, kRightAnkle).dot(body.direction(kLeftHip, kRightHip)) > 2.1 * kHips,
      is_bent(kRightHip, kRightKnee, kRightAnkle),
      is_bent(kLeftHip, kLeftKnee, kLeftAnkle),
      is_fast(kRightAnkle),
      is_fast(kLeftAnkle),
      meet_between(down, body.direction(kRightShoulder, kRightElbow), 25, 180),
      meet_between(down, body.direction(kLeftShoulder, kLeftElbow), 25, 180),
      meet_between(down, body.direction(kRightHip, kRightKnee), 50, 180),
      meet_between(down, body.direction(kLeftHip, kLeftKnee), 50, 180),
      body.offset(kRightAnkle, kPelvis).dot(body.normal(kRightAnkle, kNeck, kLeftAnkle)) > 0.5 * kArm,
      meet_between(down, Point::UnitY(), 70, 110),
      body.height(kRightWrist) < 1.2 * kArm,
      body.height(kLeftWrist) < 1.2 * kArm,
      body.speed(kPelvis) > 2.3 * kArm,
  };
}

}  // namespace

Eigen::VectorXd kinetic_features(const JointTrack& track, Protocol protocol) {
  require_three_frames(track);
  const bool is_corrected = protocol == Protocol::kCorrected;
  const double rate = is_corrected ? track.fps : kScoringFps;
  const Index last = track.frames() - 1;
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(kKineticFeatures);
  for (Index frame = 1; frame <= last; ++frame) {
    const Index first = std::max<Index>(1, frame - 2);
    const Index last_step = std::min(last, frame + 2);
    const Index last_turn = std::min(last - 1, frame + 2);
    for (Index joint = 0; joint < kJointCount; ++joint) {
      const auto at = [&](Index time) -> Point { return track.at(time, joint).cast<double>(); };
      const Point velocity =
          (at(last_step) - at(first - 1)) * rate / static_cast<double>(last_step - first + 1);
      Point acceleration = Point::Zero();
      for (Index time = first; time <= last_turn; ++time) {
        acceleration += (at(time + 1) + at(time - 1) - at(time)) * rate * rate -
                        at(time) * (is_corrected ? rate * rate : rate);
      }
      sums.segment<3>(3 * joint) +=
          Point(velocity.x() * velocity.x() + velocity.z() * velocity.z(), velocity.y() * velocity.y(),
                acceleration.norm() / static_cast<double>(last_turn - first + 1));
    }
  }
  return sums / static_cast<double>(last);
}

Eigen::VectorXd geometric_features(const JointTrack& track, Protocol protocol) {
  require_three_frames(track);
  const double rate = protocol == Protocol::kCorrected ? track.fps : 120;
  Eigen::VectorXd counts = Eigen::VectorXd::Zero(kGeometricFeatures);
  for (Index frame = 1; frame < track.frames(); ++frame) {
    const auto holds = geometric_tests(Geometry(track, frame, rate), protocol);
    for (Index test = 0; test < kGeometricFeatures; ++test) counts[test] += holds[test] ? 1 : 0;
  }
  return counts / static_cast<double>(track.frames() - 1);
}

DanceFeatures dance_features(const JointTrack& track, Protocol protocol) {
  // Takes out what only a higher frame rate can hold.
  constexpr double kSmoothingFrames = 1.5;
  require_three_frames(track);
  JointTrack prepared = at_rate(track, kScoringFps);
  if (protocol != Protocol::kFact)
    prepared = transformed(prepared, prepared.at(0, kPelvis), Quat::Identity());
  if (protocol == Protocol::kCorrected) prepared.positions = smooth(prepared.positions, kSmoothingFrames);
  return {kinetic_features(prepared, protocol), geometric_features(prepared, protocol)};
}

}  // namespace terpsi::metrics

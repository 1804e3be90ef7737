#include "core/motion/skeleton/joint_track.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi::metrics {

JointTrack JointTrack::part(Index first, Index count) const {
  first = std::clamp(first, Index{0}, frames());
  return {positions.middleRows(first, std::clamp(count, Index{0}, frames() - first)), fps};
}

JointTrack at_rate(const JointTrack& track, double fps) {
  if (track.fps == fps || track.frames() < 3) return {track.positions, fps};
  // The spline needs a frame beyond each end. Holding the ends would brake the movement there.
  const Matrix& rows = track.positions;
  const Index last = track.frames() - 1;
  Matrix extended(rows.rows() + 2, rows.cols());
  extended << 3 * (rows.row(0) - rows.row(1)) + rows.row(2), rows,
      3 * (rows.row(last) - rows.row(last - 1)) + rows.row(last - 2);
  const auto count = 1 + static_cast<Index>(static_cast<double>(last) * fps / track.fps + 1e-6);
  return {sample_rows_cubic(extended, steps(1, track.fps / fps, count)), fps};
}

JointTrack mirrored(const JointTrack& track) {
  JointTrack mirror = track;
  for (Index joint = 0; joint < kJointCount; ++joint) {
    mirror.positions.middleCols<3>(3 * joint) =
        track.positions.middleCols<3>(Index{3} * kMirrorJoints[joint]);
    mirror.positions.col(3 * joint) *= -1;
  }
  return mirror;
}

JointTrack transformed(JointTrack track, const Vec3& origin, const Quat& turn) {
  const Eigen::Matrix3f rotation = turn.toRotationMatrix();
  for (Index first = 0; first < track.positions.size(); first += 3) {
    auto point = Vec3::Map(track.positions.data() + first);
    point = rotation * Vec3(point - origin);
  }
  return track;
}

float heading_at(const JointTrack& track, Index frame) {
  const Vec3 left = 2 * (track.at(frame, kLeftHip) - track.at(frame, kRightHip)) +
                    track.at(frame, kLeftShoulder) - track.at(frame, kRightShoulder);
  return std::atan2(-left.z(), left.x());
}

JointTrack seen_from(const JointTrack& track, Index frame) {
  return transformed(track, track.at(frame, kPelvis), yaw(-heading_at(track, frame)));
}

Matrix limbs_about_root(const JointTrack& track) {
  Matrix limbs(track.frames(), 3 * kLimbJoints.size());
  for (Index limb = 0; limb < std::ssize(kLimbJoints); ++limb)
    limbs.middleCols<3>(3 * limb) =
        track.positions.middleCols<3>(Index{3} * kLimbJoints[limb]) - track.positions.leftCols<3>();
  return limbs;
}

Curve mean_differences(const Matrix& points, int order) {
  if (points.rows() <= order) return {};
  Matrix rows = points;
  for (int taken = 0; taken < order; ++taken)
    rows = Matrix(rows.bottomRows(rows.rows() - 1) - rows.topRows(rows.rows() - 1));
  Curve lengths(rows.rows());
  for (Index row = 0; row < rows.rows(); ++row)
    lengths[row] = Eigen::Matrix3Xf::Map(&rows(row, 0), 3, rows.cols() / 3).colwise().norm().mean();
  return lengths;
}

Curve lowest_along(const JointTrack& track, int axis) {
  Curve lowest = track.positions.col(axis);
  for (Index joint = 1; joint < kJointCount; ++joint)
    lowest = lowest.cwiseMin(track.positions.col(3 * joint + axis));
  return lowest;
}

}  // namespace terpsi::metrics

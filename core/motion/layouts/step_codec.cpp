#include "core/motion/layouts/step_codec.hpp"

#include <algorithm>
#include <cmath>

#include "core/motion/layouts/stage_layout.hpp"
#include "core/motion/layouts/step_axes.hpp"

namespace terpsi {

const RowVector& axis_weights() {
  static const RowVector weights = [] {
    constexpr float kLeastWeight = 0.13F;
    const Matrix levers = stage_layout::axes_to_positions();
    RowVector found(kAxisColumns);
    for (Index column = 0; column < kAxisColumns; ++column) {
      const Index first = 9 * (column / 6);
      const float squared =
          levers.row(first + column % 6).squaredNorm() + levers.row(first + 6).squaredNorm();
      found[column] = std::sqrt(squared + kLeastWeight * kLeastWeight);
    }
    return found;
  }();
  return weights;
}

Matrix axis_mirror() {
  constexpr std::array kSigns = {1.0F, -1.0F, -1.0F, -1.0F, 1.0F, 1.0F};
  const auto& joints = stage_layout::kJoints;
  Matrix map = Matrix::Zero(kAxisColumns, kAxisColumns);
  for (Index from = 0; from < kAxisColumns; ++from) {
    const Index slot = std::ranges::find(joints, kMirrorJoints[joints[from / 6]]) - joints.begin();
    const Index to = 6 * slot + from % 6;
    map(from, to) = kSigns[from % 6] * axis_weights()[to] / axis_weights()[from];
  }
  return map;
}

Matrix weighted_axes(const Matrix& features) {
  return features.rightCols(kAxisColumns) * axis_weights().asDiagonal();
}

StepCodec StepCodec::blank(Index frames, Index pose_components, Index code_width) {
  const Index tracks = kRootTracks + pose_components;
  return {Matrix::Zero(1, kAxisColumns),    Matrix::Zero(pose_components, kAxisColumns),
          Matrix::Zero(tracks, 2 * frames), Matrix::Zero(code_width, frames),
          Matrix::Zero(code_width, 2),      Matrix::Zero(tracks, 2)};
}

Matrix StepCodec::tracks_of(const Motion& motion) const {
  const Matrix features = stage_layout::encode(motion);
  Matrix rows(features.rows(), tracks());
  rows.rightCols(components.rows()) =
      (weighted_axes(features).rowwise() - mean.row(0)) * components.transpose();
  float heading = 0;
  Eigen::RowVector2f travelled = Eigen::RowVector2f::Zero();
  for (Index frame = 0; frame < rows.rows(); ++frame) {
    heading += std::remainder(std::atan2(features(frame, 1), features(frame, 0)) - heading, 2 * kPi);
    rows.block<1, kRootTracks>(frame, 0) << kHeadingWeight * heading, kRootWeight * travelled,
        kRootWeight * features(frame, 4);
    travelled += features.block<1, 2>(frame, 2);
  }
  return rows;
}

Motion StepCodec::motion_of(const Matrix& rows, double fps) const {
  Matrix features(rows.rows(), stage_layout::kColumns);
  features.rightCols(kAxisColumns) =
      ((rows.rightCols(components.rows()) * components).rowwise() + mean.row(0)) *
      axis_weights().cwiseInverse().asDiagonal();
  for (Index frame = 0; frame < rows.rows(); ++frame) {
    const float heading = rows(frame, 0) / kHeadingWeight;
    const Index next = std::min(frame + 1, rows.rows() - 1);
    features.block<1, stage_layout::kRootColumns>(frame, 0) << std::cos(heading), std::sin(heading),
        (rows.block<1, 2>(next, 1) - rows.block<1, 2>(frame, 1)) / kRootWeight, rows(frame, 3) / kRootWeight;
  }
  return stage_layout::decode(features, fps);
}

Matrix StepCodec::mirror() const {
  Matrix map = Matrix::Zero(tracks(), tracks());
  map.diagonal().head<kRootTracks>() << -1, -1, 1, 1;
  map.bottomRightCorner(components.rows(), components.rows()) =
      components * axis_mirror() * components.transpose();
  return map;
}

Matrix StepCodec::coasted(const Matrix& past) const {
  const auto back = [&](Index count) { return past.row(past.rows() - count); };
  const Matrix change = coasting.leftCols(frames()).transpose() * (back(1) - back(2)).asDiagonal() +
                        coasting.rightCols(frames()).transpose() * (back(2) - back(3)).asDiagonal();
  return change.rowwise() + back(1);
}

RowVector StepCodec::code_for(const Matrix& change) const {
  RowVector code(code_width());
  for (Index slot = 0; slot < code_width(); ++slot) {
    code[slot] = curves.row(slot).dot(change.col(static_cast<Index>(slots(slot, 0)))) /
                 (curves.row(slot).squaredNorm() + 1e-12F);
  }
  return code;
}

Matrix StepCodec::change_of(const RowVector& code) const {
  Matrix change = Matrix::Zero(frames(), tracks());
  for (Index slot = 0; slot < code_width(); ++slot)
    change.col(static_cast<Index>(slots(slot, 0))) += code[slot] * curves.row(slot).transpose();
  return change;
}

}  // namespace terpsi

#include "terpsi/motion/step_codec.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "terpsi/motion/stage_layout.hpp"

namespace terpsi {
namespace {

constexpr long kAxisColumns = stage_layout::kColumns - stage_layout::kRootColumns;
using Moments = Eigen::MatrixXd;

/// How far each stored axis moves the joints. The floor keeps twists, which move none but are seen.
const RowVector& axis_weights() {
  static const RowVector weights = [] {
    constexpr float kLeastWeight = 0.13F;
    const Matrix levers = stage_layout::axes_to_positions();
    RowVector found(kAxisColumns);
    for (long column = 0; column < kAxisColumns; ++column) {
      const long first = 9 * (column / 6);
      const float squared =
          levers.row(first + column % 6).squaredNorm() + levers.row(first + 6).squaredNorm();
      found[column] = std::sqrt(squared + kLeastWeight * kLeastWeight);
    }
    return found;
  }();
  return weights;
}

/// Weighted axes times this are those of the mirror image.
Matrix axis_mirror() {
  constexpr std::array kSigns = {1.0F, -1.0F, -1.0F, -1.0F, 1.0F, 1.0F};
  const auto& joints = stage_layout::kJoints;
  Matrix map = Matrix::Zero(kAxisColumns, kAxisColumns);
  for (long from = 0; from < kAxisColumns; ++from) {
    const long slot = std::ranges::find(joints, kMirrorJoints[joints[from / 6]]) - joints.begin();
    const long to = 6 * slot + from % 6;
    map(from, to) = kSigns[from % 6] * axis_weights()[to] / axis_weights()[from];
  }
  return map;
}

Matrix weighted_axes(const Matrix& features) {
  return features.rightCols(kAxisColumns) * axis_weights().asDiagonal();
}

void fit_components(StepCodec& codec, const std::vector<Motion>& motions) {
  const Matrix mirror = axis_mirror();
  Moments products = Moments::Zero(kAxisColumns, kAxisColumns);
  Eigen::RowVectorXd sum = Eigen::RowVectorXd::Zero(kAxisColumns);
  double count = 0;
  for (const Motion& motion : motions) {
    const Matrix own = weighted_axes(stage_layout::encode(motion));
    for (const Matrix& axes : {own, Matrix(own * mirror)}) {
      products += Matrix(axes.transpose() * axes).cast<double>();
      sum += axes.colwise().sum().cast<double>();
      count += static_cast<double>(axes.rows());
    }
  }
  codec.mean = (sum / count).cast<float>();
  const Eigen::SelfAdjointEigenSolver<Moments> solver(
      Moments((products - sum.transpose() * sum / count) / count));
  for (long index = 0; index < codec.components.rows(); ++index)
    codec.components.row(index) = solver.eigenvectors().col(kAxisColumns - 1 - index).cast<float>();
}

/// For each track, the mean products of: its last two differences, then each frame's change over a step.
std::vector<Moments> step_moments(StepCodec& codec, const std::vector<Motion>& motions) {
  const long frames = codec.frames();
  std::vector<Moments> moments(codec.tracks(), Moments::Zero(2 + frames, 2 + frames));
  Eigen::VectorXd sample(2 + frames);
  Curve squares = Curve::Zero(codec.tracks());
  double count = 1e-9;
  for (const Motion& motion : motions) {
    const Matrix rows = codec.tracks_of(motion);
    const long start = frames * ((StepCodec::kPastFrames + frames - 1) / frames);
    for (long first = start; first + frames <= rows.rows(); first += frames, ++count) {
      squares += rows.row(first).cwiseAbs2();
      for (long track = 0; track < codec.tracks(); ++track) {
        const auto at = [&](long frame) -> double { return rows(first + frame, track); };
        sample.head<2>() << at(-1) - at(-2), at(-2) - at(-3);
        for (long frame = 0; frame < frames; ++frame) sample[2 + frame] = at(frame) - at(-1);
        moments[track].noalias() += sample * sample.transpose();
      }
    }
  }
  for (long track = 0; track < codec.tracks(); ++track) {
    moments[track] /= count;
    codec.deviations.row(track) << static_cast<float>(std::sqrt(squares[track] / count) + 1e-3),
        static_cast<float>(std::sqrt(moments[track](0, 0)) + 1e-4);
  }
  return moments;
}

struct TrackCurve {
  long track;
  bool is_needed;
  double deviation;
  Eigen::VectorXd shape;
};

std::vector<TrackCurve> fit_coasting(StepCodec& codec, const std::vector<Moments>& moments) {
  // Without this, the two differences get large weights of opposite sign, which blow up rounding.
  constexpr double kRidge = 0.02;
  const long frames = codec.frames();
  std::vector<TrackCurve> curves;
  for (long track = 0; track < codec.tracks(); ++track) {
    const Moments past = moments[track].topLeftCorner(2, 2);
    const Moments across = moments[track].topRightCorner(2, frames);
    const Moments response =
        Moments(past + (kRidge * past(0, 0) + 1e-12) * Moments::Identity(2, 2)).ldlt().solve(across);
    codec.coasting.row(track) << response.row(0).cast<float>(), response.row(1).cast<float>();
    Moments missing(2 + frames, frames);
    missing << -response, Moments::Identity(frames, frames);
    const Eigen::SelfAdjointEigenSolver<Moments> solver(
        Moments(missing.transpose() * moments[track] * missing));
    for (long index = 0; index < frames; ++index) {
      const long needed =
          track < StepCodec::kRootTracks ? 2 * StepCodec::kFewestCurves : StepCodec::kFewestCurves;
      curves.push_back({track, index >= frames - needed,
                        std::sqrt(std::max(1e-8, solver.eigenvalues()[index])),
                        solver.eigenvectors().col(index)});
    }
  }
  return curves;
}

/// Very smooth motion coasts so far that a track with few curves overshoots more with every step. Such a
/// track is made to coast less, until a disturbance of it dies away.
void damp_unstable_tracks(StepCodec& codec) {
  constexpr int kMostRounds = 30;
  constexpr int kSteps = 24;
  for (int round = 0; round < kMostRounds; ++round) {
    Matrix rows = Matrix::Zero(StepCodec::kPastFrames, codec.tracks());
    rows.bottomRows(1).setOnes();
    for (int step = 0; step < kSteps; ++step) {
      rows = codec.coasted(rows);
      rows = (rows - codec.change_of(codec.code_for(rows))).cwiseMax(-1e3F).cwiseMin(1e3F);
    }
    for (long track = 0; track < codec.tracks(); ++track) {
      if (rows.col(track).cwiseAbs().maxCoeff() > 0.01F) codec.coasting.row(track) *= 0.85F;
    }
  }
}

}  // namespace

StepCodec StepCodec::blank(long frames, long pose_components, long code_width) {
  const long tracks = kRootTracks + pose_components;
  return {Matrix::Zero(1, kAxisColumns),    Matrix::Zero(pose_components, kAxisColumns),
          Matrix::Zero(tracks, 2 * frames), Matrix::Zero(code_width, frames),
          Matrix::Zero(code_width, 2),      Matrix::Zero(tracks, 2)};
}

StepCodec StepCodec::fit(const std::vector<Motion>& motions, long frames, long pose_components,
                         long code_width) {
  // Numbers are brought only part of the way to one size, so that a model learns the large ones best.
  constexpr double kWhitening = 0.35;
  constexpr double kCodeDeviation = 0.8;
  StepCodec codec = blank(frames, pose_components, code_width);
  fit_components(codec, motions);
  auto curves = fit_coasting(codec, step_moments(codec, motions));
  std::ranges::stable_sort(curves, std::greater(), [](const TrackCurve& curve) {
    return std::pair(curve.is_needed, curve.deviation);
  });
  curves.resize(code_width);
  double squares = 0;
  for (const TrackCurve& curve : curves) squares += std::pow(curve.deviation, 2 * (1 - kWhitening));
  const double common = std::sqrt(squares / static_cast<double>(code_width)) / kCodeDeviation;
  for (long slot = 0; slot < code_width; ++slot) {
    const TrackCurve& curve = curves[slot];
    const double scale = common * std::pow(curve.deviation, kWhitening);
    codec.curves.row(slot) = (scale * curve.shape).cast<float>();
    codec.slots.row(slot) << static_cast<float>(curve.track), static_cast<float>(curve.deviation / scale);
  }
  damp_unstable_tracks(codec);
  return codec;
}

Matrix StepCodec::tracks_of(const Motion& motion) const {
  const Matrix features = stage_layout::encode(motion);
  Matrix rows(features.rows(), tracks());
  rows.rightCols(components.rows()) =
      (weighted_axes(features).rowwise() - mean.row(0)) * components.transpose();
  float heading = 0;
  Eigen::RowVector2f travelled = Eigen::RowVector2f::Zero();
  for (long frame = 0; frame < rows.rows(); ++frame) {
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
  for (long frame = 0; frame < rows.rows(); ++frame) {
    const float heading = rows(frame, 0) / kHeadingWeight;
    const long next = std::min(frame + 1, rows.rows() - 1);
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
  const auto back = [&](long count) { return past.row(past.rows() - count); };
  const Matrix change = coasting.leftCols(frames()).transpose() * (back(1) - back(2)).asDiagonal() +
                        coasting.rightCols(frames()).transpose() * (back(2) - back(3)).asDiagonal();
  return change.rowwise() + back(1);
}

RowVector StepCodec::code_for(const Matrix& change) const {
  RowVector code(code_width());
  for (long slot = 0; slot < code_width(); ++slot) {
    code[slot] = curves.row(slot).dot(change.col(static_cast<long>(slots(slot, 0)))) /
                 (curves.row(slot).squaredNorm() + 1e-12F);
  }
  return code;
}

Matrix StepCodec::change_of(const RowVector& code) const {
  Matrix change = Matrix::Zero(frames(), tracks());
  for (long slot = 0; slot < code_width(); ++slot)
    change.col(static_cast<long>(slots(slot, 0))) += code[slot] * curves.row(slot).transpose();
  return change;
}

}  // namespace terpsi

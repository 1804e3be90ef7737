// Fitting a StepCodec, which only training does.
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "core/motion/layouts/step_axes.hpp"

namespace terpsi {
namespace {

using Moments = Eigen::MatrixXd;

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
  for (Index index = 0; index < codec.components.rows(); ++index)
    codec.components.row(index) = solver.eigenvectors().col(kAxisColumns - 1 - index).cast<float>();
}

/// For each track, the mean products of: its last two differences, then each frame's change over a step.
std::vector<Moments> step_moments(StepCodec& codec, const std::vector<Motion>& motions) {
  const Index frames = codec.frames();
  std::vector<Moments> moments(codec.tracks(), Moments::Zero(2 + frames, 2 + frames));
  Eigen::VectorXd sample(2 + frames);
  Curve squares = Curve::Zero(codec.tracks());
  double count = 1e-9;
  for (const Motion& motion : motions) {
    const Matrix rows = codec.tracks_of(motion);
    const Index start = frames * ((StepCodec::kPastFrames + frames - 1) / frames);
    for (Index first = start; first + frames <= rows.rows(); first += frames, ++count) {
      squares += rows.row(first).cwiseAbs2();
      for (Index track = 0; track < codec.tracks(); ++track) {
        const auto at = [&](Index frame) -> double { return rows(first + frame, track); };
        sample.head<2>() << at(-1) - at(-2), at(-2) - at(-3);
        for (Index frame = 0; frame < frames; ++frame) sample[2 + frame] = at(frame) - at(-1);
        moments[track].noalias() += sample * sample.transpose();
      }
    }
  }
  for (Index track = 0; track < codec.tracks(); ++track) {
    moments[track] /= count;
    codec.deviations.row(track) << static_cast<float>(std::sqrt(squares[track] / count) + 1e-3),
        static_cast<float>(std::sqrt(moments[track](0, 0)) + 1e-4);
  }
  return moments;
}

struct TrackCurve {
  Index track;
  bool is_needed;
  double deviation;
  Eigen::VectorXd shape;
};

std::vector<TrackCurve> fit_coasting(StepCodec& codec, const std::vector<Moments>& moments) {
  // Without this, the two differences get large weights of opposite sign, which blow up rounding.
  constexpr double kRidge = 0.02;
  const Index frames = codec.frames();
  std::vector<TrackCurve> curves;
  for (Index track = 0; track < codec.tracks(); ++track) {
    const Moments past = moments[track].topLeftCorner(2, 2);
    const Moments across = moments[track].topRightCorner(2, frames);
    const Moments response =
        Moments(past + (kRidge * past(0, 0) + 1e-12) * Moments::Identity(2, 2)).ldlt().solve(across);
    codec.coasting.row(track) << response.row(0).cast<float>(), response.row(1).cast<float>();
    Moments missing(2 + frames, frames);
    missing << -response, Moments::Identity(frames, frames);
    const Eigen::SelfAdjointEigenSolver<Moments> solver(
        Moments(missing.transpose() * moments[track] * missing));
    for (Index index = 0; index < frames; ++index) {
      const Index needed =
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
    for (Index track = 0; track < codec.tracks(); ++track) {
      if (rows.col(track).cwiseAbs().maxCoeff() > 0.01F) codec.coasting.row(track) *= 0.85F;
    }
  }
}

}  // namespace

StepCodec StepCodec::fit(const std::vector<Motion>& motions, Index frames, Index pose_components,
                         Index code_width) {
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
  for (Index slot = 0; slot < code_width; ++slot) {
    const TrackCurve& curve = curves[slot];
    const double scale = common * std::pow(curve.deviation, kWhitening);
    codec.curves.row(slot) = (scale * curve.shape).cast<float>();
    codec.slots.row(slot) << static_cast<float>(curve.track), static_cast<float>(curve.deviation / scale);
  }
  damp_unstable_tracks(codec);
  return codec;
}

}  // namespace terpsi

#include "core/plan/scene_tracks.hpp"

#include <cmath>

namespace terpsi {
namespace {

/// The heading and the two distances.
constexpr Index kSummedTracks = 3;

RowVector scene_scales(const StepCodec& codec) {
  // Small components are brought part of the way up, so that a nod counts beside a kick.
  const RowVector sizes = codec.deviations.col(0).cwiseMax(1e-4F);
  RowVector scales = 1.6F * (sizes.array() * sizes[StepCodec::kRootTracks]).rsqrt();
  // Per radian a second, metre a second and metre. Few numbers tell all that the root does, so they are
  // large.
  constexpr auto kFps = static_cast<float>(Scene::kFps);
  scales.head<StepCodec::kRootTracks>() << 0.8F * kFps / StepCodec::kHeadingWeight,
      2 * kFps / StepCodec::kRootWeight, 1.6F * kFps / StepCodec::kRootWeight, 8 / StepCodec::kRootWeight;
  return scales;
}

RowVector standing_tracks(const StepCodec& codec) {
  RowVector tracks = codec.tracks_of({Scene::kFps, std::vector(2, standing_pose())}).row(0);
  tracks.head<kSummedTracks>().setZero();
  return tracks;
}

}  // namespace

Matrix scene_tracks(const StepCodec& codec, const Motion& motion) {
  Matrix rows = codec.tracks_of(motion);
  const Index last = rows.rows() - 1;
  const Matrix changes = rows.bottomLeftCorner(last, kSummedTracks) - rows.topLeftCorner(last, kSummedTracks);
  rows.leftCols<kSummedTracks>() << changes, changes.bottomRows(1);
  return (rows.rowwise() - standing_tracks(codec)) * scene_scales(codec).asDiagonal();
}

Motion scene_motion(const StepCodec& codec, const Matrix& tracks) {
  Matrix rows = (tracks * scene_scales(codec).cwiseInverse().asDiagonal()).rowwise() + standing_tracks(codec);
  Eigen::RowVector3f sums = Eigen::RowVector3f::Zero();
  for (Index frame = 0; frame < rows.rows(); ++frame) {
    const Eigen::RowVector3f change = rows.block<1, kSummedTracks>(frame, 0);
    rows.block<1, kSummedTracks>(frame, 0) = sums;
    sums += change;
  }
  return codec.motion_of(rows, Scene::kFps);
}

Matrix scene_cues(Span span, Index steps) {
  constexpr Index kSpans = kSpanNames.size();
  constexpr Index kWaves = 4;
  Matrix cues = Matrix::Zero(steps, kSceneCueColumns);
  cues.col(static_cast<Index>(span)).setConstant(2);
  const auto count = static_cast<float>(steps);
  for (Index step = 0; span != Span::kOngoing && step < steps; ++step) {
    const float past = static_cast<float>(step) + 0.5F;
    const float left = count - past;
    cues.block<1, 7>(step, kSpans) << 1.5F * std::log(count / 10), 3 * std::exp(-past),
        2 * std::exp(-past / 3), 2 * std::exp(-past / 10), 3 * std::exp(-left), 2 * std::exp(-left / 3),
        2 * std::exp(-left / 10);
    for (Index wave = 0; wave < kWaves; ++wave) {
      const float angle = kPi * static_cast<float>(wave + 1) * past / count;
      cues.block<1, 2>(step, kSceneCueColumns - 2 * (wave + 1)) << std::cos(angle), std::sin(angle);
    }
  }
  return cues;
}

}  // namespace terpsi

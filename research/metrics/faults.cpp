#include "research/metrics/faults.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi::metrics {
namespace {

/// How far the stiller of a foot's ankle and toe moves over the floor, from `frame` to the next.
float ground_step(const JointTrack& track, Index frame, const Leg& leg) {
  return std::min(horizontal(track.step(frame, leg.ankle)).norm(),
                  horizontal(track.step(frame, leg.foot)).norm());
}

double foot_contact_of_piece(const JointTrack& track) {
  Curve pushes(track.frames() - 2);
  Curve slips(pushes.size());
  for (Index frame = 0; frame < pushes.size(); ++frame) {
    Vec3 push = track.step(frame + 1, kPelvis) - track.step(frame, kPelvis);
    push.y() = std::max(0.0F, push.y());  // falling needs no foot
    pushes[frame] = push.norm();
    slips[frame] = ground_step(track, frame + 1, kLegs[0]) * ground_step(track, frame + 1, kLegs[1]);
  }
  const double strongest = pushes.maxCoeff();
  return strongest > 0 ? 1e4 * pushes.cwiseProduct(slips).mean() / strongest : 0;
}

/// The means of all runs of `length` values, which must be no more than there are.
Curve window_means(const Curve& values, Index length) {
  Curve means(values.size() - length + 1);
  double sum = values.head(length - 1).cast<double>().sum();
  for (Index first = 0; first < means.size(); ++first) {
    sum += values[first + length - 1];
    means[first] = static_cast<float>(sum / static_cast<double>(length));
    sum -= values[first];
  }
  return means;
}

Curve limb_differences(const JointTrack& track, int order) {
  return mean_differences(limbs_about_root(at_rate(track, kFaultFps)), order) *
         static_cast<float>(std::pow(kFaultFps, order));
}

/// A row for each frame: the distances between all pairs of kLimbJoints.
Matrix limb_gaps(const JointTrack& track) {
  constexpr Index kCount = kLimbJoints.size();
  Matrix gaps(track.frames(), kCount * (kCount - 1) / 2);
  for (Index frame = 0; frame < track.frames(); ++frame) {
    Index column = 0;
    for (Index one = 1; one < kCount; ++one) {
      for (Index other = 0; other < one; ++other)
        gaps(frame, column++) =
            (track.at(frame, kLimbJoints[one]) - track.at(frame, kLimbJoints[other])).norm();
    }
  }
  return gaps;
}

}  // namespace

double physical_foot_contact(const JointTrack& track, Protocol protocol) {
  constexpr double kPieceSeconds = 5;
  const JointTrack sampled = at_rate(track, kFaultFps);
  const Index pieces = protocol == Protocol::kCorrected
                           ? std::max<Index>(1, nearest_index(sampled.seconds() / kPieceSeconds))
                           : 1;
  const Index length = sampled.frames() / pieces;
  double sum = 0;
  for (Index piece = 0; piece < pieces; ++piece)
    sum += foot_contact_of_piece(sampled.part(piece * length, length));
  return sum / static_cast<double>(pieces);
}

std::optional<Freezing> freezing(const JointTrack& track, SpeedUnit unit) {
  constexpr int kHalfStretch = 90;  // 181 steps are just over 3 s
  constexpr float kThreshold = 0.015F;
  const JointTrack sampled = at_rate(track, kScoringFps);
  if (sampled.frames() - 1 <= Index{2} * kHalfStretch) return std::nullopt;
  Curve fastest = Curve::Zero(sampled.frames() - 1);
  for (Index frame = 0; frame < fastest.size(); ++frame) {
    for (Index joint = 0; joint < kJointCount; ++joint)
      fastest[frame] = std::max(fastest[frame], sampled.step(frame, joint).norm());
  }
  if (unit == SpeedUnit::kPerSecond) fastest *= kScoringFps;
  // The lowest threshold at which each frame counts as frozen: the top speed of the calmest stretch around
  // it.
  Curve tops = running_max(fastest, kHalfStretch);
  tops.head(kHalfStretch).fill(INFINITY);
  tops.tail(kHalfStretch).fill(INFINITY);
  const Eigen::ArrayXd needed = running_min(tops, kHalfStretch).cast<double>();
  return Freezing{100 * (needed < kThreshold).cast<double>().mean(),
                  100 * (1 - needed / (2 * kThreshold)).max(0).mean()};
}

std::optional<double> frozen_share(const JointTrack& track) {
  constexpr auto kWindow = static_cast<Index>(kFaultFps);
  const Curve speed = limb_differences(track, 1);
  if (speed.size() < kWindow) return std::nullopt;
  return (window_means(speed, kWindow).array() < 0.1F).cast<double>().mean();
}

double limb_speed(const JointTrack& track) {
  return limb_differences(track, 1).mean();
}

double jitter(const JointTrack& track) {
  return limb_differences(track, 3).mean();
}

double foot_slide(const JointTrack& track) {
  constexpr double kDownWithin = 0.04;
  const JointTrack sampled = at_rate(track, kFaultFps);
  Curve heights = Curve::Constant(sampled.frames() - 1, INFINITY);
  for (const Leg& leg : kLegs) {
    for (const Index joint : {leg.ankle, leg.foot})
      heights = heights.cwiseMin(sampled.positions.col(3 * joint + 1).tail(heights.size()));
  }
  const double down = quantile(heights, 0.1) + kDownWithin;
  double sum = 0;
  double count = 0;
  for (Index frame = 0; frame < heights.size(); ++frame) {
    if (heights[frame] > down) continue;
    sum += std::min(ground_step(sampled, frame, kLegs[0]), ground_step(sampled, frame, kLegs[1]));
    count += 1;
  }
  return kFaultFps * sum / count;
}

double floor_height(const JointTrack& track) {
  constexpr double kNearZero = 0.3;
  const double usual = quantile(lowest_along(at_rate(track, kFaultFps), 1), 0.5);
  return std::abs(usual) < kNearZero ? 0 : usual - kBallHeight;
}

double floor_penetration(const JointTrack& track) {
  return (floor_height(track) - lowest_along(at_rate(track, kFaultFps), 1).cast<double>().array())
      .max(0)
      .mean();
}

std::optional<double> repeated_share(const JointTrack& track) {
  constexpr auto kStretch = static_cast<Index>(2 * kFaultFps);
  constexpr auto kLongestLag = static_cast<Index>(20 * kFaultFps);
  constexpr float kSameWithin = 0.02F;
  const Matrix gaps = limb_gaps(at_rate(track, kFaultFps));
  const Index frames = gaps.rows();
  if (frames <= 2 * kStretch) return std::nullopt;
  // The mean is over the whole table of distances, with its diagonal of zeros.
  constexpr auto kShareOfPair = 2.0F / (kLimbJoints.size() * kLimbJoints.size());
  Curve nearest = Curve::Constant(frames - 2 * kStretch + 1, INFINITY);
  for (Index lag = kStretch; lag < std::min(kLongestLag, frames - kStretch); ++lag) {
    const Curve changes =
        (gaps.bottomRows(frames - lag) - gaps.topRows(frames - lag)).cwiseAbs().rowwise().sum();
    const Curve means = window_means(changes, kStretch) * kShareOfPair;
    nearest.tail(means.size()) = nearest.tail(means.size()).cwiseMin(means);
  }
  return (nearest.array() < kSameWithin).cast<double>().mean();
}

}  // namespace terpsi::metrics

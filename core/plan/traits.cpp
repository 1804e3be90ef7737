#include "core/plan/traits.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {
namespace {

struct TraitScale {
  double centre, deviation;
};
// Models are trained on these scales, so they must not change.
constexpr std::array<TraitScale, kTraitCount> kTraitScales = {{{0.78, 0.13},
                                                               {0.2, 0.25},
                                                               {0.18, 0.13},
                                                               {0.4, 0.04},
                                                               {0.27, 0.18},
                                                               {0.42, 0.12},
                                                               {0.4, 0.1},
                                                               {0.12, 0.04},
                                                               {0.38, 0.22},
                                                               {0.2, 0.08},
                                                               {0.3, 0.6},
                                                               {0, 0.17},
                                                               {0, 0.17},
                                                               {0, 0.17},
                                                               {0, 0.17}}};
constexpr Index kLimbs = kLimbJoints.size();

/// Frames x 3 limbs: about the root, in the heading's frame.
Matrix limb_places(const std::vector<WorldPose>& world, const Curve& heading, bool in_mirror) {
  Matrix places(world.size(), 3 * kLimbs);
  for (Index frame = 0; frame < places.rows(); ++frame) {
    const auto& at = world[frame].positions;
    const Quat unturn = yaw(-heading[frame]);
    for (Index limb = 0; limb < kLimbs; ++limb) {
      const int joint = in_mirror ? kMirrorJoints[kLimbJoints[limb]] : kLimbJoints[limb];
      places.block<1, 3>(frame, 3 * limb) = unturn * (at[joint] - at[kPelvis]);
      if (in_mirror) places(frame, 3 * limb) *= -1;
    }
  }
  return places;
}

double mean_distance(const Matrix& gaps) {
  return Matrix::Map(gaps.data(), gaps.size() / 3, 3).rowwise().norm().mean();
}

double novelty_of(const Matrix& places, const Matrix& mirror, double frames_per_beat) {
  std::vector<double> distances;
  for (const int beats : {2, 4}) {
    const Index rest = places.rows() - nearest_index(beats * frames_per_beat);
    if (static_cast<double>(rest) < frames_per_beat) continue;
    for (const Matrix* earlier : {&places, &mirror})
      distances.push_back(mean_distance(places.bottomRows(rest) - earlier->topRows(rest)));
  }
  return distances.empty() ? kTraitScales[kNoveltyTrait].centre : std::ranges::min(distances);
}

double spread_of(const Matrix& places) {
  double total = 0;
  for (Index one = 0; one < kLimbs; ++one) {
    for (Index other = 0; other < one; ++other) {
      const Curve apart = (places.middleCols<3>(3 * one) - places.middleCols<3>(3 * other)).rowwise().norm();
      total += std::sqrt((apart.array() - apart.mean()).square().mean());
    }
  }
  return 2 * total / (kLimbs * (kLimbs - 1));
}

}  // namespace

std::array<std::complex<double>, 2> beat_harmonics(const Curve& speed, double frames_per_beat) {
  std::array<std::complex<double>, 2> harmonics;
  const double total = speed.sum() + 1e-9;
  for (int harmonic = 0; harmonic < 2; ++harmonic) {
    const double turn = 2 * std::numbers::pi * (harmonic + 1) / frames_per_beat;
    for (int frame = 0; frame < speed.size(); ++frame)
      harmonics[harmonic] += std::polar(2 * speed[frame] / total, -turn * (frame + 0.5));
  }
  return harmonics;
}

Traits measure_traits(const Motion& motion, double frames_per_beat) {
  const auto world = to_world(motion);
  const Curve heading = headings(world, motion.fps);
  std::array<double, kTraitCount> figures{};
  Curve hips(motion.frames());
  const double share = 1 / static_cast<double>(motion.frames());
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const auto& at = world[frame].positions;
    hips[frame] = at[kPelvis].y();
    const bool is_up = std::max(at[kLeftWrist].y(), at[kRightWrist].y()) > at[kHead].y() + 0.1F;
    figures[kHandsUpTrait] += is_up ? share : 0;
    figures[kHandHeightTrait] += share * ((at[kLeftWrist].y() + at[kRightWrist].y()) / 2 - at[kPelvis].y());
    figures[kArmReachTrait] +=
        share *
        ((at[kLeftWrist] - at[kLeftShoulder]).norm() + (at[kRightWrist] - at[kRightShoulder]).norm()) / 2;
    figures[kLeanTrait] +=
        share * std::acos(std::clamp((at[kNeck] - at[kPelvis]).normalized().y(), -1.0F, 1.0F));
    figures[kStanceTrait] += share * (at[kLeftAnkle] - at[kRightAnkle]).norm();
    figures[kKickTrait] = std::max<double>({figures[kKickTrait], at[kLeftAnkle].y(), at[kRightAnkle].y()});
  }
  const Matrix places = limb_places(world, heading, /*in_mirror=*/false);
  const Matrix moves = places.bottomRows(places.rows() - 1) - places.topRows(places.rows() - 1);
  constexpr Index kLegLimbs = 4;  // the last of kLimbJoints
  figures[kFootworkTrait] =
      kLegLimbs * mean_distance(moves.rightCols(3 * kLegLimbs)) / (kLimbs * mean_distance(moves) + 1e-9);
  figures[kLevelTrait] = quantile(hips, 0.1);
  figures[kHandsUpTrait] = std::sqrt(figures[kHandsUpTrait]);
  figures[kSpreadTrait] = spread_of(places);
  figures[kNoveltyTrait] =
      novelty_of(places, limb_places(world, heading, /*in_mirror=*/true), frames_per_beat);
  figures[kWhirlTrait] = std::log(heading.maxCoeff() - heading.minCoeff() + 0.3);
  const auto [once, twice] = beat_harmonics(limb_steps(motion), frames_per_beat);
  std::ranges::copy(std::array{once.real(), -once.imag(), twice.real(), -twice.imag()},
                    figures.begin() + kBeatCosineTrait);
  Traits traits{};
  for (int trait = 0; trait < kTraitCount; ++trait) {
    const auto [centre, deviation] = kTraitScales[trait];
    traits[trait] = static_cast<float>(std::clamp((figures[trait] - centre) / deviation, -5.0, 5.0));
  }
  return traits;
}

}  // namespace terpsi

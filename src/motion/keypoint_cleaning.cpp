#include "keypoint_cleaning.hpp"

#include <cmath>
#include <numeric>

#include "terpsi/base/error.hpp"
#include "terpsi/motion/keypoint_fit.hpp"

namespace terpsi {
namespace {

/// Upper arms, forearms, thighs and shins, as (inner, outer) keypoints.
constexpr std::array<std::array<long, 2>, 8> kKeypointBones = {
    {{5, 7}, {6, 8}, {7, 9}, {8, 10}, {11, 13}, {12, 14}, {13, 15}, {14, 16}}};
constexpr double kKeypointBonesMetres = 2.69;  // their sum on SMPL

float bone_length(const Matrix& points, long frame, std::array<long, 2> bone) {
  return (points.block<1, 3>(frame, 3 * bone[0]) - points.block<1, 3>(frame, 3 * bone[1])).norm();
}

template <typename Value>
double finite_median(long first, long end, Value value_at) {
  std::vector<double> values;
  for (long frame = first; frame < end; ++frame) {
    if (const double value = value_at(frame); std::isfinite(value)) values.push_back(value);
  }
  return quantile(values, 0.5);
}

/// Makes NaN of points that jump away from their neighbours in time.
void drop_spikes(Matrix& points, double fps) {
  constexpr double kLargestJump = 0.1;
  const long radius = std::max(1L, std::lround(0.05 * fps));
  const Matrix given = points;
  for (long frame = 0; frame < points.rows(); ++frame) {
    for (long column = 0; column < points.cols(); ++column) {
      const double usual =
          finite_median(std::max(0L, frame - radius), std::min(points.rows(), frame + radius + 1),
                        [&](long at) { return given(at, column); });
      if (std::abs(given(frame, column) - usual) > kLargestJump) {
        points.block<1, 3>(frame, column / 3 * 3).setConstant(NAN);
      }
    }
  }
}

void bridge_gaps(Matrix& points) {
  for (long column = 0; column < points.cols(); ++column) {
    auto values = points.col(column);
    long known = -1;
    for (long frame = 0; frame < values.size(); ++frame) {
      if (!std::isfinite(values[frame])) continue;
      for (long gap = known + 1; gap < frame; ++gap) {
        const auto along = static_cast<float>(gap - known) / static_cast<float>(frame - known);
        values[gap] = known < 0 ? values[frame] : std::lerp(values[known], values[frame], along);
      }
      known = frame;
    }
    if (known < 0) throw Error("keypoint {} is missing in every frame", column / 3);
    values.tail(values.size() - known).setConstant(float{values[known]});
  }
}

}  // namespace

Matrix cleaned_keypoints(const Matrix& keypoints, double fps) {
  std::vector<double> lengths;
  lengths.reserve(kKeypointBones.size());
  for (const auto bone : kKeypointBones) {
    lengths.push_back(
        finite_median(0, keypoints.rows(), [&](long at) { return bone_length(keypoints, at, bone); }));
  }
  const double total = std::accumulate(lengths.begin(), lengths.end(), 0.0);
  if (!(total > 1e-6)) throw Error("the keypoints do not form a body: its limbs have no length");
  Matrix points = keypoints * (kKeypointBonesMetres / total);
  for (long frame = 0; frame < points.rows(); ++frame) {
    for (std::size_t bone = 0; bone < lengths.size(); ++bone) {
      if (std::abs(bone_length(keypoints, frame, kKeypointBones[bone]) / lengths[bone] - 1) > 0.45) {
        points.block<1, 3>(frame, 3 * kKeypointBones[bone][1]).setConstant(NAN);
      }
    }
  }
  drop_spikes(points, fps);
  bridge_gaps(points);
  return smooth(points, 0.018 * fps);
}

}  // namespace terpsi

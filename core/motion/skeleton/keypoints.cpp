#include "core/motion/skeleton/keypoints.hpp"

#include <cmath>

#include "core/base/error.hpp"

namespace terpsi {
namespace {

constexpr double kKeypointBonesMetres = 2.69;  // the sum of kKeypointBones on SMPL

float bone_length(const Matrix& points, Index frame, KeypointPair bone) {
  return (points.block<1, 3>(frame, 3 * bone[0]) - points.block<1, 3>(frame, 3 * bone[1])).norm();
}

template <typename Value>
double finite_median(Index first, Index end, Value value_at) {
  std::vector<double> values;
  for (Index frame = first; frame < end; ++frame) {
    if (const double value = value_at(frame); std::isfinite(value)) values.push_back(value);
  }
  return quantile(values, 0.5);
}

/// Makes NaN of points that jump away from their neighbours in time.
void drop_spikes(Matrix& points, double fps) {
  constexpr double kLargestJump = 0.1;
  const Index radius = std::max<Index>(1, nearest_index(0.05 * fps));
  const Matrix given = points;
  for (Index frame = 0; frame < points.rows(); ++frame) {
    for (Index column = 0; column < points.cols(); ++column) {
      const double usual =
          finite_median(std::max<Index>(0, frame - radius), std::min(points.rows(), frame + radius + 1),
                        [&](Index at) { return given(at, column); });
      if (std::abs(given(frame, column) - usual) > kLargestJump) {
        points.block<1, 3>(frame, column / 3 * 3).setConstant(NAN);
      }
    }
  }
}

void bridge_gaps(Matrix& points) {
  for (Index column = 0; column < points.cols(); ++column) {
    auto values = points.col(column);
    Index known = -1;
    for (Index frame = 0; frame < values.size(); ++frame) {
      if (!std::isfinite(values[frame])) continue;
      for (Index gap = known + 1; gap < frame; ++gap) {
        const auto along = static_cast<float>(gap - known) / static_cast<float>(frame - known);
        values[gap] = known < 0 ? values[frame] : std::lerp(values[known], values[frame], along);
      }
      known = frame;
    }
    if (known >= 0) values.tail(values.size() - known).setConstant(float{values[known]});
  }
}

}  // namespace

double usual_length(const Matrix& keypoints, KeypointPair pair) {
  return finite_median(0, keypoints.rows(), [&](Index at) { return bone_length(keypoints, at, pair); });
}

double keypoint_scale(const Matrix& keypoints) {
  double total = 0;
  for (const KeypointPair bone : kKeypointBones) total += usual_length(keypoints, bone);
  if (!(total > 1e-6)) throw Error("the keypoints do not form a body: its limbs have no length");
  return total / kKeypointBonesMetres;
}

Matrix cleaned_keypoints(const Matrix& keypoints, double fps) {
  Matrix points = keypoints * (1 / keypoint_scale(keypoints));
  for (const KeypointPair bone : kKeypointBones) {
    const double length = usual_length(keypoints, bone);
    for (Index frame = 0; frame < points.rows(); ++frame) {
      if (std::abs(bone_length(keypoints, frame, bone) / length - 1) > 0.45)
        points.block<1, 3>(frame, 3 * bone[1]).setConstant(NAN);
    }
  }
  drop_spikes(points, fps);
  bridge_gaps(points);
  return smooth(points, 0.018 * fps);
}

}  // namespace terpsi

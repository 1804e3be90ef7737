#pragma once

#include <optional>

#include "core/motion/retargeting/rig.hpp"

namespace terpsi {

/// How SMPL's rest pose relates to a rig's. Retargeting uses it in both directions.
struct RigFit {
  /// Throws if the legs have no length.
  RigFit(const BoneMap& map, const RigPose& rest);

  float metres;  ///< In one of the rig's units, once its legs are as long as SMPL's.
  std::array<Quat, kJointCount> alignments;  ///< The rotation that lays each SMPL bone on the rig's.
  std::array<Vec3, 2>
      balls;  ///< From each ankle to the ball of its foot, even without toes; in the rig's unit.
  /// How much higher than SMPL's the balls rest, in metres. Nothing unless the rig stands on y = 0.
  std::optional<float> ball_lift;
};

/// Whether a pose can serve as a rest: upright, with the arms alike. The zero pose of some rigs is a tangle.
bool is_fit_for_rest(const BoneMap& map, const RigPose& pose);

/// The world axis, of either sign, that is nearest to `direction`.
Vec3 nearest_axis(const Vec3& direction);

/// The rotation at `place` along a chain of them, where 0 is the first and 1 the last.
Quat along_chain(const std::vector<Quat>& chain, float place);

}  // namespace terpsi

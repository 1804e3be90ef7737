#pragma once

#include <optional>

#include "core/motion/retargeting/rig.hpp"

/// The two ways to find a rig's bones, which find_bones() weighs against each other.
namespace terpsi::bone_search {

/// A rig joint for each SMPL joint, or -1.
using Found = std::array<int, kJointCount>;

/// The three joints of each leg and each arm, left before right.
inline constexpr std::array<std::array<Joint, 3>, 4> kLimbs = {{{kLeftHip, kLeftKnee, kLeftAnkle},
                                                                {kRightHip, kRightKnee, kRightAnkle},
                                                                {kLeftShoulder, kLeftElbow, kLeftWrist},
                                                                {kRightShoulder, kRightElbow, kRightWrist}}};

Found by_names(const Rig& rig);

/// Finds only kLimbs, and all of them or nothing.
std::optional<Found> by_shape(const Rig& rig, const RigPose& pose);

/// 0 if a name says left, 1 if right.
std::optional<int> side_in(std::string_view name);

/// Whether a name marks a bone as a twist bone, an IK target or the like.
bool is_helper(std::string_view name);

/// A bone's name as it comes back from a printed bone map.
std::string as_printed(std::string_view name);

/// Without its namespace, and with any Japanese or Chinese word for a side, a limb or the trunk in English.
std::string in_english(std::string_view name);

/// Of the joints below `middle`, the one that best ends a limb from `top`, or -1 if there is none.
int limb_end_below(const Rig& rig, const RigPose& pose, int top, int middle);

/// From the hips to the shoulders, twice over.
inline Vec3 trunk_of(const Found& bones, const RigPose& pose) {
  const auto at = [&](Joint joint) { return pose[bones[joint]].translation; };
  return at(kLeftShoulder) + at(kRightShoulder) - at(kLeftHip) - at(kRightHip);
}

/// Whether both legs point away from the shoulders, as those of an animal on all fours do not.
bool has_legs_under_spine(const Found& bones, const RigPose& pose);

}  // namespace terpsi::bone_search

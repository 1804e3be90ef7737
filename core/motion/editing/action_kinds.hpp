#pragma once

#include <array>
#include <string_view>

#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

/// How an action lies in time.
enum class Span {
  kFree,     ///< Not known: it may hold several actions, and pauses.
  kOnce,     ///< One go, from its start to its end, such as a jump.
  kHeld,     ///< It ends in a pose that can be held, such as sitting.
  kOngoing,  ///< Any stretch of it is as good as another, as in walking.
};
inline constexpr std::array<std::string_view, 4> kSpanNames = {"", "once", "held", "ongoing"};

/// What an action is done with. The last two give both arms the movement of one.
enum class BodyPart {
  kWhole,
  kTrunkAndLegs,
  kUpperBody,
  kHead,
  kArms,
  kLeftArm,
  kRightArm,
  kBothArmsAsLeft,
  kBothArmsAsRight
};
inline constexpr std::array<std::string_view, 9> kBodyPartNames = {
    "",          "trunk and legs",    "upper body",        "head", "arms", "left arm",
    "right arm", "both arms as left", "both arms as right"};

constexpr bool leaves_legs_free(BodyPart part) {
  return part > BodyPart::kTrunkAndLegs;
}

/// The same part in a mirror.
BodyPart other_side(BodyPart part);

/// Moves `part` of `pose` by `weight` of the way to how `source` has it. The root goes with the legs.
void take_part(Pose& pose, const Pose& source, BodyPart part, float weight = 1);

/// `part` of `motion`, on a body that otherwise stands at ease.
Motion isolated(const Motion& motion, BodyPart part);

}  // namespace terpsi

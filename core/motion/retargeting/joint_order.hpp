#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/motion/retargeting/keypoint_fit.hpp"

/// An array of positions does not say which joint is which. The lengths of its limbs do.
namespace terpsi {

enum class JointOrder : std::uint8_t { kCoco, kH36m, kSmpl };
inline constexpr std::array<std::string_view, 3> kJointOrderNames = {"coco", "h36m", "smpl"};

/// Throws, listing them, if there is none of that name.
JointOrder joint_order_named(std::string_view name);

/// Whether an order is one of so many joints.
bool has_joint_count(JointOrder order, Index joints);

/// The one order in which `positions` (frames x 3 for each joint, in any unit, with NaN for gaps) have a
/// person's proportions. Nothing if none does, or if two do about equally.
std::optional<JointOrder> joint_order_of(const Matrix& positions);

/// Fits the skeleton to Human3.6M's 17 or 32 joints. Whichever axis the body stands along becomes Y.
KeypointFit fit_h36m(const Matrix& positions, double fps);

}  // namespace terpsi

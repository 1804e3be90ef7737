#include "core/nn/motion_layout.hpp"

#include "core/base/text.hpp"
#include "core/motion/layouts/humanml_layout.hpp"
#include "core/motion/layouts/stage_layout.hpp"
#include "core/motion/retargeting/joint_fit.hpp"

namespace terpsi::nn TERPSI_BACK_END {

MotionLayout::MotionLayout(std::string_view name)
    : axes_to_positions_(to_tensor(stage_layout::axes_to_positions())) {
  if (name == "hml263") {
    joints_ = humanml_layout::kHumanMl3d.joints;
  } else if (name == "tm2d287") {
    joints_ = humanml_layout::kTm2d.joints;
  } else if (name != "stage") {
    throw Error("there is no layout '{}'; there are stage, hml263 and tm2d287", excerpt(name));
  }
}

Index MotionLayout::columns() const {
  return is_staged() ? stage_layout::kColumns : humanml_layout::Variant{joints_, 0}.columns();
}

Matrix MotionLayout::features_of(const Motion& motion) const {
  if (is_staged()) return stage_layout::encode(motion);
  Motion longer = motion;  // the layout has a row for each step, not each pose
  longer.poses.push_back(
      blend(motion.poses[std::max<Index>(0, motion.frames() - 2)], motion.poses.back(), 2));
  return humanml_layout::encode(joint_positions(longer).leftCols(3 * joints_));
}

Motion MotionLayout::motion_of(const Matrix& features, double fps) const {
  return is_staged() ? stage_layout::decode(features, fps)
                     : fit_joints(humanml_layout::decode(features), fps);
}

std::vector<Joint> MotionLayout::column_joints() const {
  std::vector joints(is_staged() ? stage_layout::kRootColumns : humanml_layout::kRootColumns, kPelvis);
  if (is_staged()) {
    for (const Joint joint : stage_layout::kJoints) joints.insert(joints.end(), 6, joint);
    return joints;
  }
  // Places and rotations without the root's, then steps with it.
  for (const auto& [first, each] : {std::pair(1, 3), std::pair(1, 6), std::pair(0, 3)}) {
    for (int joint = first; joint < joints_; ++joint)
      joints.insert(joints.end(), each, static_cast<Joint>(joint));
  }
  joints.insert(joints.end(), {kLeftAnkle, kLeftFoot, kRightAnkle, kRightFoot});
  return joints;
}

}  // namespace terpsi::nn

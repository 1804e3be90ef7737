#include "io/formats/arrays/layouts.hpp"

#include "core/base/text.hpp"
#include "core/motion/layouts/humanml_layout.hpp"

namespace terpsi {
namespace {

/// Frames x 72.
Matrix positions_at(const MotionFile& file, double fps) {
  if (fps != file.motion.fps) return joint_positions(resampled(file.motion, fps));
  Matrix positions = joint_positions(file.motion);
  if (file.positions.size() == 0) return positions;
  // Hands that the file lacks go on its wrists.
  const Index wrists = Index{3} * kLeftWrist;
  positions.rightCols<6>() += file.positions.middleCols<6>(wrists) - positions.middleCols<6>(wrists);
  positions.leftCols(file.positions.cols()) = file.positions;
  return positions;
}

}  // namespace

Array in_layout(const MotionFile& file, std::string_view layout) {
  namespace humanml = humanml_layout;
  if (layout == "hml263")
    return Array::from(
        humanml::encode(humanml::on_standard_skeleton(positions_at(file, humanml::kHumanMl3d.fps))));
  if (layout == "tm2d287") return Array::from(humanml::encode(positions_at(file, humanml::kTm2d.fps)));
  if (layout != "joints")
    throw Error("there is no layout '{}'; there are joints, hml263 and tm2d287", excerpt(layout));
  Array joints = Array::from(positions_at(file, file.motion.fps));
  joints.shape = {file.motion.frames(), kJointCount, 3};
  return joints;
}

}  // namespace terpsi

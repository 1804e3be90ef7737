#include "io/formats/arrays/smpl_files.hpp"

#include "core/base/npy.hpp"
#include "core/base/pickle.hpp"
#include "io/formats/arrays/motion_arrays.hpp"

namespace terpsi {
namespace {

/// Frames x `columns`: the first `joints` rotations as axis times angle, and then zeros.
Array smpl_poses(const Motion& motion, Index joints, Index columns) {
  Matrix rows = Matrix::Zero(motion.frames(), columns);
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    for (Index joint = 0; joint < joints; ++joint)
      rows.block<1, 3>(frame, 3 * joint) = to_rotation_vector(motion.poses[frame].rotations[joint]);
  }
  return Array::from(rows);
}

Array translations(const Motion& motion, const Vec3& pelvis) {
  return Array::from(to_pose_rows(motion).leftCols<3>().rowwise() - pelvis.transpose());
}

Motion with_z_up(Motion motion) {
  rotate(motion, z_up_to_y_up().conjugate());
  return motion;
}

}  // namespace

void write_amass(const Path& file, const Motion& motion) {
  const Motion turned = with_z_up(motion);
  write_npz(file,
            {{"poses", smpl_poses(turned, kLeftHand, 156)},
             {"trans", translations(turned, template_pelvis())},
             {"betas", {{16}, std::vector<float>(16)}},
             {"dmpls", Array::from(Matrix::Zero(motion.frames(), 8))},
             {"mocap_framerate", {{}, {static_cast<float>(motion.fps)}}}},
            {{"gender", "male"}});
}

void write_aist_pickle(const Path& file, const Motion& motion) {
  write_scaled_aist_pickle(file, motion, 1);
}

void write_scaled_aist_pickle(const Path& file, const Motion& motion, double scale) {
  const Motion sampled = resampled(motion, kAistFps);
  const auto scaling = static_cast<float>(scale);
  write_pickled_arrays(
      file, {{"smpl_poses", smpl_poses(sampled, kJointCount, Index{3} * kJointCount)},
             {"smpl_trans", Array::from(scaling * translations(sampled, template_pelvis()).matrix())},
             {"smpl_scaling", {{1}, {scaling}}}});
}

void write_edge_pickle(const Path& file, const Motion& motion) {
  const Motion turned = with_z_up(resampled(motion, kEdgeFps));
  write_pickled_arrays(
      file,
      {{"smpl_poses", smpl_poses(turned, kJointCount, Index{3} * kJointCount)},
       {"smpl_trans", translations(turned, Vec3::Zero())},
       {"full_pose", {{turned.frames(), kJointCount, 3}, Array::from(joint_positions(turned)).values}}});
}

}  // namespace terpsi

#include "core/base/npy.hpp"
#include "io/formats/motion_file.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(PeerFiles, EdgeFactAndBailandoGiveTheMotionOfTheirAistSource) {
  const Scratch scratch;
  // The root stays unturned, so that turning it for EDGE is a plain quarter about X.
  ASSERT_EQ(scratch.python(R"(
random = np.random.default_rng(1)
poses, trans = random.uniform(-1, 1, (5, 24, 3)), random.uniform(-1, 1, (5, 3))
poses[:, 0] = 0
pickle.dump({'smpl_poses': poses, 'smpl_trans': 90 * trans, 'smpl_scaling': np.array([90.0])}, open('aist.pkl', 'wb')))"),
            0);
  const Motion source = read_motion(scratch / "aist.pkl").motion;
  write_npy(scratch / "joints.npy", Array::from(joint_positions(source)));
  ASSERT_EQ(scratch.python(R"(
import json
aist, joints = pickle.load(open('aist.pkl', 'rb')), np.load('joints.npy')
poses = aist['smpl_poses']
skew = np.cross(np.eye(3), poses[..., None, :])
matrices = sum(np.linalg.matrix_power(skew, k) / np.prod(np.arange(1.0, k + 1)) for k in range(20))
np.save('fact.npy', np.concatenate([np.zeros((5, 6)), aist['smpl_trans'] / 90, 1.1 * matrices.reshape(5, -1)], 1)[None])
z_up = joints.reshape(5, 24, 3)[..., [0, 2, 1]] * [1, -1, 1]
poses[:, 0] = [np.pi / 2, 0, 0]
pickle.dump({'smpl_poses': poses.reshape(5, 72), 'smpl_trans': z_up[:, 0], 'full_pose': z_up}, open('edge.pkl', 'wb'))
np.save('result.pkl.npy', {'pred_position': joints})
json.dump({'id': 'a', 'music_array': [], 'dance_array': joints.tolist()}, open('sequence.json', 'w'))
np.save('list.npy', np.array([{}, {}])))"),
            0);
  const MotionFile fact = read_motion(scratch / "fact.npy");
  EXPECT_LT(largest_gap(fact.motion, source), 1e-5);
  EXPECT_EQ(fact.seed_frames, 120);
  const MotionFile edge = read_motion(scratch / "edge.pkl");
  EXPECT_LT(largest_gap(edge.motion, source), 1e-5);
  EXPECT_TRUE(edge.positions.isApprox(joint_positions(source), 1e-5F));
  EXPECT_EQ(edge.motion.fps, 30);
  for (const char* name : {"result.pkl.npy", "sequence.json"}) {
    EXPECT_EQ(read_motion(scratch / name).positions, joint_positions(source));
    EXPECT_EQ(read_motion(scratch / name).motion.fps, 60);
  }
  EXPECT_THAT(error_of([&] { read_motion(scratch / "list.npy"); }), says("list.npy", "does not hold a dict"));
}

}  // namespace terpsi::test

#include "core/base/npy.hpp"
#include "io/formats/arrays/smpl_files.hpp"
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

class PeerArrays : public testing::Test {
 protected:
  /// Runs Python with the dance's `joints`, `h36m` joints, `poses`, `pelvis` and `edge` pickle, and the
  /// `rows` of each rotation matrix.
  void save(std::string_view program) const {
    write_npy(scratch / "joints.npy", Array::from(joint_positions(dance)));
    write_edge_pickle(scratch / "edge.pkl", dance);
    write_npy(scratch / "quaternions.npy", Array::from(to_pose_rows(dance)));
    ASSERT_EQ(scratch.python(fmt::format(R"(
joints, edge = np.load('joints.npy').reshape(-1, 24, 3), pickle.load(open('edge.pkl', 'rb'))
pelvis, (x, y, z, w) = joints[:, 0], np.load('quaternions.npy')[:, 3:].reshape(-1, 24, 4).transpose(2, 0, 1)
rows = np.stack([1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w),
                 2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)], -1)
poses = np.stack([x, y, z], -1) * (2 / np.sinc(np.arccos(np.clip(w, -1, 1)) / np.pi))[..., None]
h36m = joints[:, [0, 2, 5, 8, 1, 4, 7, 6, 12, 15, 15, 16, 18, 20, 17, 19, 21]]
{})",
                                         program)),
              0);
  }
  [[nodiscard]] MotionFile read(const char* name, const ReadOptions& options = {}) const {
    return read_motion_with(scratch / name, options);
  }

  Scratch scratch;
  Motion dance = walk(1, 0.3F);
};

TEST_F(PeerArrays, LodgesFineDancesAndEdgesBareOnesGiveTheDance) {
  save(R"(
body = np.concatenate([pelvis, rows[:, :22].reshape(-1, 132)], 1)
np.save('lodge.npy', np.concatenate([np.ones((30, 4)), body], 1))
np.save('finedance.npy', np.concatenate([body, np.tile([1, 0, 0, 0, 1, 0], (30, 30))], 1))
np.save('normalised.npy', body * 0.3)
pickle.dump({'smpl_poses': poses[:, :22].reshape(-1, 66), 'smpl_trans': pelvis}, open('lodge.pkl', 'wb'))
del edge['full_pose']
pickle.dump(edge, open('bare.pkl', 'wb')))");
  for (const char* name : {"lodge.npy", "finedance.npy", "lodge.pkl", "bare.pkl"}) {
    EXPECT_LT(largest_gap(read(name).motion, dance), 2e-3F) << name;
    EXPECT_EQ(read(name).motion.fps, 30) << name;
  }
  EXPECT_THAT(error_of([&] { static_cast<void>(read("normalised.npy")); }), HasSubstr("not 6D rotations"));
}

TEST_F(PeerArrays, OneOfMdmsSamplesIsChosenAndItsPaddingDropped) {
  save(R"(
sample = joints[:, :22].transpose(1, 2, 0)
np.save('results.npy', {'motion': np.stack([sample + 1, sample]), 'text': ['a', 'b'], 'lengths': np.array([30, 20])}))");
  const MotionFile second = read("results.npy", {"1"});
  EXPECT_EQ(second.positions, Matrix(joint_positions(dance).topLeftCorner(20, 66)));
  EXPECT_EQ(second.motion.fps, 20);
  EXPECT_THAT(error_of([&] { static_cast<void>(read("results.npy")); }),
              says("2 samples", "--animation: 0 to 1"));
  EXPECT_THAT(error_of([&] { static_cast<void>(read("results.npy", {"2"})); }), HasSubstr("no sample '2'"));
}

TEST_F(PeerArrays, TheOrderOfJointsIsToldByProportionsOrAskedFor) {
  save(R"(
np.save('y_up.npy', h36m)
np.save('z_up.npy', 1000 * h36m[..., [0, 2, 1]] * [1, -1, 1])
np.save('camera.npy', h36m * [1, -1, -1])
np.save('coco.npy', joints[:, [15] * 5 + [16, 17, 18, 19, 20, 21, 1, 2, 4, 5, 7, 8]])
np.save('other17.npy', joints[:, [15, 12, 17, 19, 21, 16, 18, 20, 2, 5, 8, 1, 4, 7, 0, 6, 15]])
np.save('other24.npy', joints[:, [0, 1, 4, 7, 10, 2, 5, 8, 11, 3, 6, 9, 12, 15, 13, 16, 18, 20, 22, 14, 17, 19, 21, 23]]))");
  for (const char* name : {"y_up.npy", "z_up.npy", "camera.npy"}) {
    EXPECT_EQ(read(name).format, "Human3.6M joints");
    EXPECT_LT(largest_gap(read(name).motion, dance), 0.1F) << name;
  }
  EXPECT_EQ(read("coco.npy").format, "17 keypoints");
  EXPECT_THAT(error_of([&] { static_cast<void>(read("other17.npy")); }),
              says("other17.npy", "--joint-order coco or h36m"));
  EXPECT_THAT(error_of([&] { static_cast<void>(read("other24.npy")); }), HasSubstr("--joint-order smpl"));
  EXPECT_EQ(read("other17.npy", {.joint_order = JointOrder::kH36m}).format, "Human3.6M joints");
  EXPECT_THAT(error_of([&] { static_cast<void>(read("coco.npy", {.joint_order = JointOrder::kSmpl})); }),
              HasSubstr("it has 17 joints"));
}

}  // namespace terpsi::test

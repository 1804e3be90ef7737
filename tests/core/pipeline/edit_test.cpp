#include "core/pipeline/edit.hpp"

#include "core/audio/demo.hpp"
#include "research/training/train.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

/// These use the shipped weights.
class Editing : public testing::Test {
 protected:
  Editing() { set_thread_count(1); }

  static bool is_same(const Pose& one, const Pose& other) {
    return one.root == other.root && one.rotations == other.rotations;
  }

  std::unique_ptr<Model> model = load_model("mcm");
};

TEST_F(Editing, RedoesARangeAndNothingElseWhereverTheDancerStands) {
  Motion motion = walk(8, 0.05F, 60);
  rotate(motion, yaw(2.5F));
  for (Pose& pose : motion.poses) pose.root += Vec3(5, 1, -3);
  const Motion result = edit(*model, motion, 2, 6, {.text = "squat"}).motion;
  ASSERT_EQ(result.frames(), motion.frames());
  for (Index frame = 0; frame < motion.frames(); ++frame)
    ASSERT_EQ(is_same(result.poses[frame], motion.poses[frame]), frame < 120 || frame >= 360) << frame;
  EXPECT_NEAR(lowest_root(result, 2, 6), 1.4, 0.2);
  const Curve moved = limb_steps(result);
  EXPECT_LT(std::max(moved[119], moved[359]), 1.3F * limb_steps(motion).maxCoeff());
}

TEST_F(Editing, TheKeptHalfStaysInPlace) {
  const Motion motion = walk(5, 0.05F);
  for (const Kept kept : {Kept::kLowerBody, Kept::kUpperBody}) {
    const Motion result = edit(*model, motion, 0, 5,
                               {.kept = kept, .text = kept == Kept::kLowerBody ? "wave both arms" : "kick"})
                              .motion;
    const Matrix gaps = (joint_positions(result) - joint_positions(motion)).cwiseAbs();
    EXPECT_GT(gaps.maxCoeff(), 0.15F);
    for (Index joint = 0; joint < kJointCount; ++joint)
      EXPECT_TRUE(!keeps(kept, static_cast<int>(joint)) || gaps.middleCols(3 * joint, 3).isZero(0)) << joint;
  }
}

TEST_F(Editing, FillsBetweenTwoPoses) {
  const Motion standing{30, {standing_pose()}};
  const Motion crouching{24, {squat().poses[18]}};
  const Motion result = join(*model, standing, crouching, 2).motion;
  ASSERT_EQ(result.frames(), 62);
  EXPECT_TRUE(is_same(result.poses.front(), standing.poses[0]));
  EXPECT_LT(largest_gap({30, {result.poses.back()}}, crouching), 1e-4F);
  EXPECT_LT(limb_steps(result).maxCoeff(), 0.15F);
}

TEST_F(Editing, SaysWhatIsWrongWithARequest) {
  const Motion motion = walk(2, 0.05F);
  EXPECT_THAT(error_of([&] { edit(*model, motion, 3, 4); }), says("3-4", "past the motion's end at 2.00 s"));
  EXPECT_THAT(error_of([&] { edit(*model, motion, 1, 0.5); }), HasSubstr("end after it starts"));
  EXPECT_THAT(error_of([&] { edit(*model, motion, 1.01, 1.02); }), HasSubstr("holds no frame"));
  EXPECT_THAT(error_of([&] { edit(*load_model("tm2d"), motion, 0, 1); }),
              HasSubstr("tm2d cannot edit a motion; mcm can"));
}

TEST_F(Editing, TheShippedModelKeepsTimeAcrossItsWindowsAndTakesWords) {
  const Motion motion =
      dance(*model, analyze(demo_track(kSampleRate)), {.raw = true, .prompts = {{24, 28, "squat"}}}).motion;
  const Curve moved = limb_steps(motion).head(700);
  const double beat = 30 * 60 / kDemoBpm;
  EXPECT_GT(groove(moved, beat), std::max(0.05, 3 * groove(moved, 1.19 * beat)));
  EXPECT_THAT(30 * moved.mean(), testing::AllOf(testing::Gt(0.6), testing::Lt(1.8)));
  EXPECT_LT(moved.maxCoeff(), 0.2F);
  EXPECT_LT(lowest_root(motion, 24, 28), 0.6F);
}

}  // namespace terpsi::test

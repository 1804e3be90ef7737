#include "core/motion/layouts/step_codec.hpp"

#include "core/plan/step_cues.hpp"
#include "research/corpus/step_lessons.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

class StepCoding : public testing::Test {
 protected:
  /// A walk that turns once round, and a squat.
  static std::vector<Motion> motions() {
    Motion turning = walk(4, 0.2F, 32);
    for (Index frame = 0; frame < turning.frames(); ++frame) {
      Quat& pelvis = turning.poses[frame].rotations[kPelvis];
      pelvis = yaw(2 * kPi * static_cast<float>(smoothstep(20, 100, static_cast<double>(frame)))) * pelvis;
    }
    return {turning, squat()};
  }

  StepCodec codec = StepCodec::fit(motions(), 8, 24, 110);
};

TEST_F(StepCoding, AMotionComesBackThroughItsCodes) {
  Motion motion = motions()[0];
  const Motion decoded = through_steps(codec, motion);
  motion.poses.erase(motion.poses.begin(), motion.poses.begin() + 8);
  start_facing(motion, 0);
  EXPECT_LT(largest_gap(decoded, motion), 0.02F);
}

TEST_F(StepCoding, ErrorsDoNotGrowWithTheFewestCurves) {
  const StepCodec narrow = StepCodec::fit(motions(), 8, 24, 64);
  const Motion motion = walk(30, 0.2F, 32);
  const Curve speed = limb_steps(through_steps(narrow, motion));
  EXPECT_NEAR(speed.tail(128).mean() / limb_steps(motion).mean(), 1, 0.15);
}

TEST_F(StepCoding, AStillBodyHasACodeOfZero) {
  const Matrix still = codec.tracks_of({32, std::vector(8, squat().poses[15])});
  EXPECT_LT(codec.code_for(still - codec.coasted(still)).norm(), 1e-4F);
}

TEST_F(StepCoding, MirroredTracksAreThoseOfTheMirrorImage) {
  for (Motion motion : motions()) {
    const Matrix tracks = codec.tracks_of(motion);
    std::ranges::transform(motion.poses, motion.poses.begin(), mirrored);
    // The skeleton itself is a little lopsided, which moves the heading.
    EXPECT_LT((tracks * codec.mirror() - codec.tracks_of(motion)).cwiseAbs().maxCoeff(), 0.1F);
    EXPECT_GT((tracks - codec.tracks_of(motion)).cwiseAbs().maxCoeff(), 0.3F);
  }
}

TEST_F(StepCoding, ATrailKnowsWhereItIsAndWhatWouldRepeatAStep) {
  const Motion motion = walk(6, 0.2F, 32);
  const Matrix tracks = codec.tracks_of(motion);
  StepTrail trail(codec, tracks.topRows(8));
  for (Index first = 8; first < 160; first += 8) trail.advance(trail.code_for(tracks.middleRows(first, 8)));
  EXPECT_NEAR(trail.bearing().place.z(), motion.poses[159].root.z() - motion.poses[7].root.z(), 0.03);
  // A walk repeats after two beats, and after one in the mirror.
  const RowVector next = trail.code_for(tracks.middleRows(160, 8));
  const auto miss = [&](Index echo) { return (trail.echoes().row(echo) - next).norm(); };
  EXPECT_LT(miss(2), 0.1F * miss(0));
  EXPECT_LT(miss(1), 0.4F * miss(0));
}

}  // namespace terpsi::test

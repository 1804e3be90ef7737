#include <set>

#include "core/audio/demo.hpp"
#include "core/pipeline/arranging.hpp"
#include "core/pipeline/dance.hpp"
#include "research/training/train.hpp"
#include "tests/support/songs.hpp"

namespace terpsi::test {

/// These use the shipped default, with no step after the model.
class Answering : public testing::Test {
 protected:
  Answering() { set_thread_count(1); }

  /// In m/s, for each frame at 30 fps: the mean over four seeds.
  [[nodiscard]] Curve limb_speed() const {
    const Song song = analyze(sound);
    Curve total = Curve::Zero(30 * 16 - 1);
    for (std::uint64_t seed = 0; seed < 4; ++seed)
      total += 30 * limb_steps(dance(*model, song, {.seed = seed, .raw = true, .is_arranged = false}).motion);
    return total / 4;
  }

  std::unique_ptr<Model> model = load_model(std::string(kDefaultModel));
  Sound sound = song_in_form("C");
};

TEST_F(Answering, TheModelFreezesInAStopAndSetsOffWithTheMusic) {
  const Curve plain = limb_speed();
  part_of(sound, 7.05, 8) *= 0.03F;
  const Curve stopped = limb_speed();
  EXPECT_LT(stopped.segment(216, 18).mean(), 0.25F * plain.segment(216, 18).mean());
  EXPECT_GT(stopped.segment(243, 15).mean(), 0.6F * plain.segment(243, 15).mean());
}

TEST_F(Answering, TheModelBrakesIntoAHitBetweenBeats) {
  const auto brake = [](const Curve& speed) {
    return speed.segment(241, 6).maxCoeff() - speed.segment(247, 4).minCoeff();
  };
  const Curve plain = limb_speed();
  add_stab(sound, 8.25, 500);
  EXPECT_GT(brake(limb_speed()), brake(plain) + 0.5F * plain.mean());
}

TEST_F(Answering, TheModelMovesMoreInAFill) {
  const Curve plain = limb_speed();
  part_of(sound, 9, 10) += Curve::Map(clicks(steps(0, 0.125, 8), 1).samples.data(), kSampleRate);
  EXPECT_GT(limb_speed().segment(270, 30).mean(), 1.15F * plain.segment(270, 30).mean());
}

TEST_F(Answering, TheModelTurnsRightRoundAndComesBackToTheFront) {
  const Motion motion =
      dance(*model, analyze(song_in_form("CCC")), {.raw = true, .is_arranged = false}).motion;
  const Curve heading = headings(to_world(motion), motion.fps);
  EXPECT_GT(heading.maxCoeff() - heading.minCoeff(), 1.7F * kPi);
  EXPECT_GT(quantile(Curve(heading.array().cos()), 0.25), 0.5);
  for (const Pose& pose : motion.poses) ASSERT_LT(horizontal(pose.root).norm(), 3);
}

TEST_F(Answering, ThePlanMirrorsSomeStepsButNeverOverAStop) {
  sound = song_in_form("vCvCvC");
  part_of(sound, 51.05, 52) *= 0.03F;
  const Song song = analyze(sound);
  const BeatGrid grid = beat_grid(song.rhythm.beats, 0, song.seconds);
  Index mirrors = 0;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Random random(seed);
    const DancePlan plan = plan_dance(song.rhythm, grid, model->spec().styles, {}, random);
    for (const Reprise& reprise : plan.reprises) {
      mirrors += reprise.is_mirrored ? 1 : 0;
      for (const int first : {reprise.first, reprise.source})
        EXPECT_TRUE(grid.map.time_at(first) >= 52 || grid.map.time_at(first + reprise.beats) <= 51);
    }
    for (const Phrase& phrase : plan.phrases) EXPECT_LT(std::hypot(phrase.mark[0], phrase.mark[1]), 3);
  }
  EXPECT_GT(mirrors, 10) << "the third verse alone would give ten";
}

TEST(Arranging, AMirroredRepriseIsItsSourceOnTheOtherSide) {
  Motion motion = walk(12, 0, 32);
  for (Pose& pose : motion.poses) pose.rotations[kHead] = yaw(0.5F);
  const BeatGrid grid{BeatMap::steady(120), {}};
  bring_back({motion, grid, {}, {}}, {.first = 12, .beats = 8, .source = 4, .is_mirrored = true});
  EXPECT_LT(motion.poses[Index{16} * 16].rotations[kHead].angularDistance(yaw(-0.5F)), 1e-3F);
  EXPECT_LT(motion.poses[Index{23} * 16].rotations[kHead].angularDistance(yaw(0.5F)), 1e-3F);
}

TEST(Arranging, ARepriseLeavesTheDancerOnTheSamePath) {
  Motion motion = walk(4, 0.2F, 32);
  motion.poses.resize(1024, motion.poses.back());
  const Vec3 end = motion.poses.back().root;
  const BeatGrid grid{BeatMap::steady(120), {}};
  bring_back({motion, grid, {}, {}}, {.first = 12, .beats = 6, .source = 1});
  EXPECT_GT(motion.poses[Index{18} * 16].root.z(), end.z() + 0.8F);
  EXPECT_LT((motion.poses.back().root - end).norm(), 0.02F);
}

TEST_F(Answering, EndingsOfOtherMannersAreOtherPoses) {
  const Motion motion =
      resampled(dance(*model, analyze(song_in_form("CC")), {.raw = true, .is_arranged = false}).motion, 32);
  const BeatGrid grid{BeatMap::steady(120), {}};
  std::set<Index> poses;
  for (int ending = 0; ending < kEndings; ++ending) {
    Motion ended = motion;
    end_in_manner({ended, grid, {}, {}}, 60, static_cast<Ending>(ending));
    poses.insert(nearest_index(1000 * to_world(ended.poses.back()).positions[kLeftWrist].y()));
  }
  EXPECT_GE(poses.size(), 4);
}

}  // namespace terpsi::test

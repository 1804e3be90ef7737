#include "core/audio/demo.hpp"
#include "core/pipeline/dance.hpp"
#include "research/training/train.hpp"
#include "tests/support/tiny_model.hpp"

namespace terpsi::test {

/// For each model that goes on from a seed motion.
class Seeding : public testing::TestWithParam<std::string> {
 protected:
  Seeding() { set_thread_count(1); }

  /// Some frames, with the first root above the origin.
  static Motion part_of(const Motion& motion, Index first, Index count) {
    Motion part = sample_frames(motion, steps(static_cast<double>(first), 1, count), motion.fps);
    start_facing(part, 0);
    return part;
  }

  std::unique_ptr<Model> model =
      untrained(GetParam(), GetParam() == "fact" ? tiny_fact_config() : tiny_danceanyway_config());
  Song song = analyze(clicks(steps(0, 0.6, 10), 6));
};

TEST_P(Seeding, TheDanceOpensWithTheSeedAtItsOwnSpeedWhereverItStarts) {
  const Motion seed = walk(5, 0.2F);
  for (const double start : {0.0, 1.37}) {
    const Motion made =
        dance(*model, song, {.start = start, .duration = 4, .raw = true, .seed_motion = seed}).motion;
    EXPECT_EQ(made.frames(), 120);
    EXPECT_LT(largest_gap(part_of(made, 0, 15), part_of(seed, 0, 15)), 0.01F);
    EXPECT_GT(largest_gap(part_of(made, 60, 30), part_of(seed, 60, 30)), 0.05F);
  }
}

TEST_P(Seeding, ASeedThatFacesAnotherWayTurnsTheWholeDance) {
  Motion seed = walk(2, 0.2F);
  Motion expected = dance(*model, song, {.duration = 3, .raw = true, .seed_motion = seed}).motion;
  rotate(expected, yaw(kPi));
  rotate(seed, yaw(kPi));
  for (Pose& pose : seed.poses) pose.root.x() += 7;
  EXPECT_LT(
      largest_gap(dance(*model, song, {.duration = 3, .raw = true, .seed_motion = seed}).motion, expected),
      0.01F);
}

TEST_P(Seeding, OnePoseIsEnoughAndNoneIsRefused) {
  const Motion pose{30, {standing_pose()}};
  const Motion made = dance(*model, song, {.raw = true, .seed_motion = pose}).motion;
  EXPECT_LT(largest_gap(part_of(made, 0, 1), part_of(pose, 0, 1)), 0.02F);
  EXPECT_TRUE(joint_positions(made).allFinite());
  EXPECT_EQ(dance(*model, song, {.duration = 0.1, .seed_motion = walk(2, 0.2F)}).motion.frames(), 3);
  EXPECT_THAT(error_of([&] { dance(*model, song, {.seed_motion = Motion{}}); }), HasSubstr("no frames"));
  EXPECT_THAT(error_of([&] { dance(*load_model("tm2d"), song, {.seed_motion = pose}); }),
              HasSubstr("takes no seed motion"));
  EXPECT_THAT(error_of([&] {
                dance(*model, song, {.prompts = {{1, 4, "jump"}}});
              }),
              HasSubstr("takes no text"));
}

TEST_P(Seeding, TheShippedWeightsKeepDancingFromTheDefaultSeed) {
  const auto shipped = load_model(GetParam());
  const Song demo = analyze(demo_track(kSampleRate));
  std::string told;
  const Motion made =
      dance(*shipped, demo, {.raw = true}, [&](std::string_view line) { told += line; }).motion;
  EXPECT_THAT(told, HasSubstr("seed motion by tm2d"));
  EXPECT_THAT(30 * limb_steps(made).segment(570, 300).mean(),
              testing::AllOf(testing::Gt(0.4), testing::Lt(2.5)));
  const auto opening = [&](std::uint64_t seed) {
    return dance(*shipped, demo, {.seed = seed, .duration = 4}).motion;
  };
  EXPECT_EQ(largest_gap(opening(1), opening(1)), 0);
  EXPECT_GT(largest_gap(opening(1), opening(2)), 0.1F);
}

INSTANTIATE_TEST_SUITE_P(Models, Seeding, testing::Values("fact", "danceanyway"),
                         [](const auto& test) { return test.param; });

TEST(FactDecoding, MayKeepAsManyFramesAsItPredicts) {
  const auto model = untrained("fact", tiny_fact_config());
  const Song song = analyze(clicks(steps(0, 0.5, 6), 3));
  const auto danced = [&](int kept) {
    return dance(*model, song,
                 {.raw = true, .sampling = {.frames_per_step = kept}, .seed_motion = walk(1, 0.2F)})
        .motion;
  };
  EXPECT_GT(largest_gap(danced(1), danced(3)), 1e-3F);
  EXPECT_THAT(error_of([&] { danced(4); }), HasSubstr("predicts 3 frames"));
}

}  // namespace terpsi::test

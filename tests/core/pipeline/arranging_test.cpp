#include "core/pipeline/arranging.hpp"

#include "core/pipeline/dance.hpp"
#include "research/training/train.hpp"
#include "tests/support/songs.hpp"

namespace terpsi::test {

/// These use the shipped weights.
class SongForm : public testing::TestWithParam<std::string> {
 protected:
  SongForm() { set_thread_count(1); }

  static double speed(const Motion& motion, double from, double to) {
    return 30 * limb_steps(motion).segment(nearest_index(30 * from), nearest_index(30 * (to - from))).mean();
  }

  /// The mean turn in radians between the joints' rotations over two stretches of 6 s.
  static double gap(const Motion& motion, Index one, Index other) {
    double total = 0;
    for (Index frame = 0; frame < 180; ++frame) {
      for (int joint = 0; joint < kJointCount; ++joint) {
        total += motion.poses[30 * one + frame].rotations[joint].angularDistance(
            motion.poses[30 * other + frame].rotations[joint]);
      }
    }
    return total / 180 / static_cast<double>(kJointCount);
  }

  std::unique_ptr<Model> model = load_model(GetParam());
  Song song = analyze(song_in_form("vCvC"));
};

INSTANTIATE_TEST_SUITE_P(Models, SongForm, testing::Values("verve", "tm2d"),
                         [](const auto& each) { return each.param; });

TEST_P(SongForm, TheDanceGrowsInTheChorusAndBringsItsStepsBack) {
  const Motion arranged = dance(*model, song, {.raw = true}).motion;
  EXPECT_GT(speed(arranged, 16, 32), 1.4 * speed(arranged, 0, 16));
  EXPECT_GT(speed(arranged, 48, 62), 1.4 * speed(arranged, 32, 48));
  EXPECT_LT(gap(arranged, 17, 49), 0.02);
  EXPECT_GT(gap(arranged, 25, 57), 0.05);
  const Motion plain = dance(*model, song, {.raw = true, .is_arranged = false}).motion;
  EXPECT_GT(gap(plain, 17, 49), 0.05);
  EXPECT_LT(limb_steps(arranged).maxCoeff(), 1.2 * limb_steps(plain).maxCoeff());
}

TEST_P(SongForm, ItEndsOnAHeldPoseButAnExcerptDoesNot) {
  const Motion whole = dance(*model, song).motion;
  EXPECT_GT(speed(whole, 60, 62.5), 0.5);
  EXPECT_LT(speed(whole, 63.7, 63.95), 0.05);
  const WorldPose last = to_world(whole.poses.back());
  for (const Leg& leg : kLegs) EXPECT_LT(foot_lift(last, leg), 0.05F);
  EXPECT_GT(speed(dance(*model, song, {.duration = 30}).motion, 29, 29.9), 0.3);
}

TEST_P(SongForm, WordsAreNeitherOverwrittenNorRepeated) {
  for (const double from : {18, 50, 60}) {
    const Motion motion = dance(*model, song, {.raw = true, .prompts = {{from, from + 4, "squat"}}}).motion;
    EXPECT_LT(lowest_root(motion, from, from + 3.9), 0.65F) << from;
    if (from < 60) {
      EXPECT_GT(gap(motion, 17, 49), 0.05) << from;
    }
  }
}

TEST_P(SongForm, PhrasesChangeWithTheSectionsFromAnyStart) {
  for (const double start : {0.0, 5.3, 17.0}) {
    const BeatGrid grid = beat_grid(song.rhythm.beats, start, song.seconds);
    Random random(1);
    const DancePlan plan = plan_dance(song.rhythm, grid, model->spec().styles, {}, random);
    std::vector<Index> seconds;
    int beat = 0;
    for (const Phrase& phrase : plan.phrases) {
      EXPECT_TRUE(grid.bar_lines[beat]);
      seconds.push_back(nearest_index(grid.map.time_at(std::exchange(beat, beat + phrase.beats))));
    }
    EXPECT_THAT(seconds, testing::IsSupersetOf({32, 48}));
    // The chorus returns, and so does the first verse if the dance has its opening.
    const auto returns = std::ranges::count_if(
        plan.reprises, [](const Reprise& reprise) { return reprise.first - reprise.source == 64; });
    EXPECT_EQ(returns, start == 0 ? 2 : 1);
  }
}

TEST(ClosingBeat, IsTheLastThatIsStruckAndLeavesTimeToBeSeen) {
  const auto closing_time = [](const Sound& sound) {
    const Song song = analyze(sound);
    const BeatGrid grid = beat_grid(song.rhythm.beats, 0, song.seconds);
    const auto beat = closing_beat(song, grid);
    return beat ? grid.map.time_at(*beat) : -1;
  };
  EXPECT_NEAR(closing_time(clicks(steps(0, 0.5, 31), 22)), 15, 0.05);
  EXPECT_NEAR(closing_time(clicks(steps(0, 0.5, 31), 15.2)), 14.5, 0.05);
  EXPECT_EQ(closing_time(clicks({}, 10)), -1);
  Sound fading = clicks(steps(0, 0.5, 61), 32);
  Curve::Map(fading.samples.data(), std::ssize(fading.samples)).tail(Index{14} * kSampleRate) *= 0.05F;
  EXPECT_NEAR(closing_time(fading), 30, 0.05);
}

}  // namespace terpsi::test

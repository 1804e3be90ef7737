#include "core/pipeline/directing.hpp"

#include "core/audio/demo.hpp"
#include "core/pipeline/dance.hpp"
#include "research/training/train.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Directions, SnapToBeatsAndNeverOverlap) {
  const std::vector<ReadPrompt> prompts = {{{1.1, 5.2, ""}, {{.words = {1}}, {.words = {2}}}},
                                           {{5.2, 5.3, ""}, {{.words = {3}}}},
                                           {{5.3, 8, ""}, {{.words = {4}}}}};
  std::vector<std::string> ranges;
  for (const Direction& direction : directions_for(prompts, {BeatMap::steady(60), {}}, {}, 0.5))
    ranges.push_back(
        fmt::format("{}-{} {} at {}", direction.first, direction.end, direction.words[0], direction.fps));
  EXPECT_THAT(ranges,
              testing::ElementsAre("16-48 1 at 16", "48-80 2 at 16", "80-96 3 at 16", "96-128 4 at 16"));
}

/// These use the shipped weights.
class Directing : public testing::Test {
 protected:
  Directing() { set_thread_count(1); }

  /// The largest value that `measure` finds in the joints of a frame between two times.
  template <typename Measure>
  static float most(const Motion& motion, Index from, Index to, Measure measure) {
    float largest = -INFINITY;
    for (Index frame = 30 * from; frame < 30 * to; ++frame)
      largest = std::max(largest, measure(to_world(motion.poses[frame])));
    return largest;
  }
  static float inversion(const WorldPose& world) {
    return world.positions[kPelvis].y() - world.positions[kHead].y();
  }

  std::unique_ptr<Model> model = load_model("tm2d");
  Song song = analyze(demo_track(kSampleRate));
};

TEST_F(Directing, ActionsHappenInTheirRangesAndTheDanceGoesOn) {
  const std::vector<Prompt> prompts = {{4, 8, "Cartwheel!"}, {12, 20, "jump high, then squat"}};
  for (const Fusion fusion : {Fusion::kLate, Fusion::kSlerp}) {
    const Motion motion = dance(*model, song, {.start = 2, .prompts = prompts, .fusion = fusion}).motion;
    EXPECT_GT(most(motion, 2, 6, inversion), 0.2F);
    EXPECT_GT(most(motion, 10, 14, body_lift), 0.15F);
    EXPECT_LT(lowest_root(motion, 14, 18), 0.6F);
    EXPECT_LT(most(motion, 7, 27, inversion), 0);
    EXPECT_GT(30 * limb_steps(motion).segment(Index{20} * 30, Index{6} * 30).mean(), 0.5);
  }
}

TEST_F(Directing, NoStrengthLeavesTheDanceAsItWas) {
  EXPECT_EQ(
      largest_gap(
          dance(*model, song, {.duration = 8, .prompts = {{2, 6, "jump"}}, .prompt_strength = 0}).motion,
          dance(*model, song, {.duration = 8}).motion),
      0);
}

TEST_F(Directing, WordsAloneMoveTheNamedSide) {
  const auto lead_of_left = [](const WorldPose& world) {
    return world.positions[kLeftAnkle].y() - world.positions[kRightAnkle].y();
  };
  EXPECT_GT(most(act(*model, "kick with the left leg").motion, 0, 4, lead_of_left), 0.5F);
  EXPECT_LT(most(act(*model, "kick with the right leg").motion, 0, 4, lead_of_left), 0.3F);
  EXPECT_GT(act(*model, "walk forward", {.duration = 6}).motion.poses.back().root.z(), 2);
}

TEST_F(Directing, APromptThatCannotBeMetIsExplained) {
  const auto outcome = [&](const Prompt& prompt) {
    std::string said;
    const auto note = [&](std::string_view line) { said += line; };
    const std::string error =
        error_of([&] { dance(*model, song, {.start = 26, .prompts = {prompt}}, note); });
    return said + error;
  };
  EXPECT_THAT(outcome({31, 34, "jump"}), HasSubstr("lies past the song's end at 30.00 s"));
  EXPECT_THAT(outcome({27, 34, "jump"}), says("stops at 30.00 s", "(no error)"));
  EXPECT_THAT(outcome({2, 6, "jump"}), says("left out", "(no error)"));
  EXPECT_THAT(outcome({27, 28, "jump"}), says("is short", "(no error)"));
  EXPECT_THAT(outcome({27, 30, "a person does"}), HasSubstr("knows no word"));
  EXPECT_THAT(outcome({27, 30, std::string(2001, 'a')}), HasSubstr("longer than 2000"));
}

}  // namespace terpsi::test

#include "research/corpus/action_sampler.hpp"

#include <set>

#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Direction, ItsWeightFollowsThePapersCurve) {
  const Direction direction{100, 200, {}, 25};
  const std::map<double, double> weights = {{99, 0},    {105, 0.117}, {110, 0.4}, {120, 0.8},
                                            {180, 0.8}, {190, 0.4},   {200, 0}};
  for (const auto& [frame, weight] : weights) EXPECT_NEAR(direction.weight_at(frame), weight, 1e-3) << frame;
  EXPECT_DOUBLE_EQ((Direction{0, 2500, {}, 25}.weight_at(25)), 0.8);
}

TEST(ActionSampler, HeldOutTakesAndWordingsStayOutOfTheVocabulary) {
  const Corpus corpus = captioned_corpus();
  EXPECT_THAT(vocabulary_of(corpus),
              testing::ElementsAre("arm", "freeze", "left", "right", "squat", "stand", "still", "up"));
  EXPECT_THAT(action_names(corpus), testing::ElementsAre("squat", "stand"));
  Motion dance = walk(8, 0, 32);
  Random random(1);
  EXPECT_THAT(ActionSampler(corpus, true, 0).direct(dance, random).at(0).words, testing::ElementsAre(6));
}

TEST(ActionSampler, AnActionLandsOnTheBeatOnTheSideThatItsWordsName) {
  Corpus corpus = captioned_corpus();
  corpus.actions.resize(1);
  const ActionSampler sampler(corpus, false, 0);
  const Vocabulary vocabulary(vocabulary_of(corpus));
  std::set<bool> sides;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Motion dance = walk(16, 0.1F, 32);
    Random random(seed);
    for (const Direction& direction : sampler.direct(dance, random)) {
      if (direction.first < 0 || direction.end + 32 > dance.frames()) continue;
      const Curve heights =
          joint_positions(dance).col(1).segment(direction.first, direction.end - direction.first);
      Index deepest = 0;
      if (heights.size() < 80 || heights.minCoeff(&deepest) > 0.6F) {
        EXPECT_LT(heights.size(), 80) << "a long range holds no squat";
        continue;
      }
      EXPECT_LE(std::abs(std::remainder(direction.first + deepest, 16)), 1);
      const auto at = to_world(dance.poses[direction.first + deepest]).positions;
      const bool is_left = at[kLeftWrist].y() > at[kRightWrist].y();
      EXPECT_EQ(direction.words, vocabulary.read(is_left ? "squat left arm up" : "squat right arm up").words);
      sides.insert(is_left);
    }
    EXPECT_LT(limb_steps(dance).maxCoeff(), 0.08F) << "the motion pops";
  }
  EXPECT_EQ(sides.size(), 2);
}

TEST(ActionSampler, ALongActionKeepsItsOwnPace) {
  Corpus corpus = captioned_corpus();
  corpus.actions.resize(1);
  Motion& action = corpus.actions[0].motion;
  action.fps = 46 / 7.1;
  const auto seconds_low = [](const Motion& motion, Index first, Index end, double fps) {
    const auto is_low = [](const Pose& pose) { return pose.root.y() < 0.75F; };
    return static_cast<double>(
               std::count_if(motion.poses.begin() + first, motion.poses.begin() + end, is_low)) /
           fps;
  };
  const double captured = seconds_low(action, 0, action.frames(), action.fps);
  const ActionSampler sampler(corpus, false, 0);
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Motion dance = walk(24, 0.1F, 32);
    Random random(seed);
    const Direction direction = sampler.direct(dance, random).at(1);
    ASSERT_LT(direction.end, dance.frames());
    EXPECT_NEAR(seconds_low(dance, direction.first, direction.end, direction.fps) / captured, 1, 0.12)
        << seed;
  }
}

}  // namespace terpsi::test

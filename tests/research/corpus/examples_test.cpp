#include "research/corpus/examples.hpp"

#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Cues, MarkTheEndsOfAPhraseThatIsDanced) {
  const auto nearness = [](double energy, double beat) {
    const Eigen::RowVectorXf cues = phrase_cues({.beats = 8, .energy = energy}, beat);
    return nearness_of_change({cues.data(), kCueColumns});
  };
  EXPECT_EQ(nearness(0.5, 0.2), 1);
  EXPECT_EQ(nearness(0.5, 7.8), 1);
  EXPECT_LT(nearness(0.5, 4), 0.01);
  EXPECT_EQ(nearness(0, 0.2), 0);
}

TEST(Examples, AreRepeatableAndHaveNoJumpAtTheirSeams) {
  const Corpus corpus = walking_corpus();
  const ExampleSampler sampler(corpus, Split::kTraining, {}, false);
  const float fastest = limb_steps(corpus.clips[2].motion).maxCoeff();
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Random again(seed);
    const Example example = sampler.sample(400, random);
    EXPECT_EQ(largest_gap(example.motion, sampler.sample(400, again).motion), 0);
    EXPECT_EQ(example.conditions.frames(), 400);
    EXPECT_LT(limb_steps(example.motion).maxCoeff(), 2 * fastest);
  }
}

TEST(Examples, BalanceStylesMirrorAndKeepTheSplitsApart) {
  Corpus corpus = walking_corpus();
  for (Clip& clip : corpus.clips) {
    for (Pose& pose : clip.motion.poses) pose.rotations[kHead] = yaw(clip.held_out ? 1.2F : 0.4F);
  }
  const ExampleSampler sampler(corpus, Split::kTraining, {0, 0, 0, 0, 0, 0}, false);
  Random random(1);
  int marches = 0;
  int mirrors = 0;
  for (int draw = 0; draw < 400; ++draw) {
    const Example example = sampler.sample(4, random);
    const float turn = to_rotation_vector(example.motion.poses[0].rotations[kHead]).y();
    EXPECT_NEAR(std::abs(turn), 0.4F, 1e-3F);
    mirrors += turn < 0 ? 1 : 0;
    marches += example.conditions.styles[0];
  }
  EXPECT_NEAR(marches, 200, 30);  // though it has half as many training clips
  EXPECT_NEAR(mirrors, 200, 30);
}

}  // namespace terpsi::test

#include <numbers>

#include "core/plan/step_cues.hpp"
#include "core/plan/styles.hpp"
#include "research/corpus/examples.hpp"
#include "research/corpus/style_figures.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

class Accents : public testing::Test {
 protected:
  static constexpr Augmentation kPlain = {0, 0, 0, 0, 0, 0};

  [[nodiscard]] std::vector<Example> examples(const Augmentation& augmentation) const {
    const ExampleSampler sampler(corpus, Split::kTraining, augmentation, false);
    Random random(1);
    std::vector<Example> drawn(12);
    for (Example& example : drawn) example = sampler.sample(320, random);
    return drawn;
  }

  Corpus corpus = walking_corpus();
};

TEST_F(Accents, TheBodyIsStillWhereAHoldIsToldAndGoesOnInTime) {
  Augmentation augmentation = kPlain;
  augmentation.paused = 0.7;
  Index held = 0;
  for (const auto& [motion, conditions] : examples(augmentation)) {
    const Curve speed = limb_steps(motion);
    const Curve hold = conditions.accents.col(kHoldAccent);
    for (Index frame = 2; frame + 3 < speed.size(); ++frame) {
      if (hold.segment(frame - 2, 5).minCoeff() == 0) continue;
      ASSERT_LT(speed[frame], 1e-4F);
      ++held;
    }
    for (const PhraseSpan& span : conditions.phrases)
      EXPECT_EQ(span.end - span.first, 16 * span.phrase.beats);
    // The walk's arms turn round on the beat, before and after any pause.
    EXPECT_LT(beat_harmonics(speed, 16)[0].real(), -0.3);
  }
  EXPECT_GT(held, 200);
}

TEST_F(Accents, AHitIsToldAsHardAsTheLimbsBrake) {
  Augmentation augmentation = kPlain;
  augmentation.struck = 0.4;
  std::vector<double> brakes;
  for (const auto& [motion, conditions] : examples(augmentation)) {
    const Curve speed = limb_steps(motion);
    // Between beats the plain walk is at its fastest, and does not brake at all.
    for (Index frame = 24; frame + 16 < speed.size(); frame += 16) {
      const float told = conditions.accents(frame, kHitAccent);
      if (told == 0) continue;
      brakes.push_back((speed.segment(frame - 6, 6).maxCoeff() - speed.segment(frame, 3).minCoeff()) /
                       speed.mean());
      EXPECT_NEAR(told / brakes.back(), 1, 0.5);
    }
  }
  EXPECT_GT(brakes.size(), 5);
  EXPECT_GT(quantile(brakes, 0.5), 1.5);
}

TEST_F(Accents, APulsedPhraseSwingsMoreInTheSamePhase) {
  const auto mean_swing = [&](double pulsed) {
    Augmentation augmentation = kPlain;
    augmentation.pulsed = pulsed;
    std::complex<double> sum;
    for (const Example& example : examples(augmentation))
      sum += beat_harmonics(limb_steps(example.motion), 16)[0];
    return sum;
  };
  const auto gain = mean_swing(1) / mean_swing(0);
  EXPECT_GT(std::abs(gain), 1.1);
  EXPECT_NEAR(std::arg(gain), 0, 0.2);
}

TEST_F(Accents, NoExampleShowsAGlitch) {
  for (Clip& clip : corpus.clips) clip.motion.poses[13 * 16 + 5].root.y() += 1;
  const auto highest = [&] {
    Augmentation augmentation = kPlain;
    augmentation.continued = 0.8;
    float found = 0;
    for (const Example& example : examples(augmentation))
      found = std::max(found, joint_positions(example.motion).col(1).maxCoeff());
    return found;
  };
  EXPECT_GT(highest(), 1.5F);
  for (Clip& clip : corpus.clips) clip.glitches = {13};
  EXPECT_LT(highest(), 1.1F);
}

TEST(Traits, TellASquatAWalkAndATurnApart) {
  const Traits low = measure_traits(squat(), 15);
  Motion walking = walk(4, 0.2F);
  const Traits plain = measure_traits(walking, 15);
  EXPECT_LT(low[kLevelTrait], -1.5F);
  EXPECT_GT(plain[kLevelTrait], 0.5F);
  EXPECT_GT(low[kHandsUpTrait], 3);
  EXPECT_FLOAT_EQ(plain[kHandsUpTrait], -0.8F);
  EXPECT_LT(plain[kNoveltyTrait], -2.4F);
  EXPECT_LT(plain[kBeatCosineTrait], -2);
  for (Index frame = 0; frame < walking.frames(); ++frame)
    walking.poses[frame].rotations[kPelvis] = yaw(0.05F * static_cast<float>(frame));
  EXPECT_GT(measure_traits(walking, 15)[kWhirlTrait], plain[kWhirlTrait] + 4);
}

TEST(StylePhrases, AreOfTrainingClipsAndSurviveAsJson) {
  Corpus corpus = walking_corpus();
  for (Pose& pose : corpus.clips[3].motion.poses) pose.root.y() -= 0.5F;
  const Style style{"march", {0.1, 0.2}, {0.3, 0.4}, measure_phrases(corpus, 1, 10)};
  const auto read = parse_json(Json(style).dump()).get<Style>();
  ASSERT_EQ(read.phrases.size(), 10);
  for (const Phrase& phrase : read.phrases) {
    EXPECT_GT(phrase.traits.value()[kLevelTrait], 0);
    EXPECT_NEAR(phrase.mark[1], 8 * 0.08, 0.02);
    EXPECT_NEAR(phrase.energy, style.phrases[0].energy, 0.01);
  }
  EXPECT_FALSE(Json(Style{"bare"}).contains("phrases"));
}

}  // namespace terpsi::test

#include "core/pipeline/dance.hpp"

#include "core/audio/demo.hpp"
#include "core/plan/phrasing.hpp"
#include "research/training/train.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

/// These use the shipped weights.
class Dancing : public testing::TestWithParam<std::string> {
 protected:
  Dancing() { set_thread_count(1); }

  static double speed_between(const Motion& motion, Index from, Index to) {
    return 30 * limb_steps(motion).segment(30 * from, 30 * (to - from)).mean();
  }

  std::unique_ptr<Model> model = load_model(GetParam());
  Sound sound = demo_track(kSampleRate);
};

INSTANTIATE_TEST_SUITE_P(Models, Dancing, testing::Values("verve", "tm2d"),
                         [](const auto& each) { return each.param; });

TEST_P(Dancing, TheNetworkKeepsTimeAndTheCleanUpPlantsTheFeet) {
  const Song song = analyze(sound);
  std::vector<double> grooves;
  std::vector<double> at_wrong_tempo;
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    const Curve distances = limb_steps(dance(*model, song, {.seed = seed, .raw = true}).motion);
    const double beat = 30 * 60 / kDemoBpm;
    for (Index first = 0; first + 128 < distances.size(); first += 128) {
      grooves.push_back(groove(distances.segment(first, 128), beat));
      at_wrong_tempo.push_back(groove(distances.segment(first, 128), 1.19 * beat));
    }
  }
  EXPECT_GT(quantile(grooves, 0.5), std::max(0.15, 3 * quantile(at_wrong_tempo, 0.5)));
  const Motion clean = dance(*model, song).motion;
  EXPECT_EQ(clean.frames(), 900);
  EXPECT_THAT(speed_between(clean, 0, 29), testing::AllOf(testing::Gt(0.6), testing::Lt(1.8)));
  EXPECT_LT(foot_slide(clean), 0.07);
  for (const Pose& pose : clean.poses) ASSERT_GT(body_lift(to_world(pose)), -0.01F);
}

TEST_P(Dancing, SeedAndStyleDecideTheDance) {
  const Song song = analyze(sound);
  const auto danced = [&](std::uint64_t seed, const char* style) {
    return dance(*model, song, {.style = style, .seed = seed, .duration = 8}).motion;
  };
  EXPECT_EQ(largest_gap(danced(1, "lock"), danced(1, "Locking")), 0);
  EXPECT_GT(largest_gap(danced(1, "lock"), danced(2, "lock")), 0.3F);
  EXPECT_GT(largest_gap(danced(1, "lock"), danced(1, "house")), 0.3F);
}

TEST_P(Dancing, IsCalmWhereTheMusicIsQuietAndAtRestInSilence) {
  auto samples = Curve::Map(sound.samples.data(), std::ssize(sound.samples));
  samples.segment(Index{10} * kSampleRate, Index{8} * kSampleRate).setZero();
  samples.tail(Index{12} * kSampleRate) *= 0.05F;
  const Motion motion = dance(*model, analyze(sound), {.raw = true}).motion;
  EXPECT_LT(speed_between(motion, 12, 17), 0.03);
  EXPECT_GT(speed_between(motion, 20, 29), 0.1);
  EXPECT_LT(speed_between(motion, 20, 29), 0.6 * speed_between(motion, 0, 9));
}

TEST_P(Dancing, StartDurationAndFrameRateCutTheDance) {
  const Song song = analyze(sound);
  const Performance part = dance(*model, song, {.start = 10, .duration = 4, .fps = 12});
  EXPECT_EQ(part.motion.frames(), 48);
  EXPECT_NEAR(part.beats.times[28], 5, 0.02);
  EXPECT_EQ(dance(*model, song, {.start = 29, .duration = 60}).motion.frames(), 30);
  EXPECT_THAT(error_of([&] { dance(*model, song, {.start = 31}); }), HasSubstr("past its end"));
}

TEST_P(Dancing, PhrasesCoverTheSongAndStartOnBarLines) {
  const Song song = analyze(sound);
  const BeatGrid grid = beat_grid(song.rhythm.beats, 0, 29);
  Random random(1);
  const std::vector<Style> styles = {{"ballet-jazz", {0.5, 0.7}, {0.3, 0.6}},
                                     {"fits", {0.5, 0.7}, {0.3, 0.6}}};
  int beat = 0;
  for (const Phrase& phrase : plan_phrases(song.rhythm, grid, styles, {}, random)) {
    EXPECT_TRUE(grid.bar_lines[beat]);
    EXPECT_EQ(phrase.style, 1);
    EXPECT_THAT(phrase.energy, testing::AllOf(testing::Gt(0.35), testing::Lt(0.79)));
    beat += phrase.beats;
  }
  EXPECT_EQ(beat, grid.beats());
}

TEST(Phrasing, AStyleWithNoTrainingClipsIsNotChosen) {
  const Song song = analyze(clicks(steps(0, 0.5, 40), 20));
  const std::vector<Style> styles = {{"break", {}, {}}, {"ballet-jazz", {0.4, 0.6}, {0.1, 0.2}}};
  Random random(1);
  for (const Phrase& phrase :
       plan_phrases(song.rhythm, beat_grid(song.rhythm.beats, 0, 20), styles, {}, random))
    EXPECT_EQ(phrase.style, 1);
}

}  // namespace terpsi::test

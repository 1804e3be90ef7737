#include "core/nn/windows.hpp"

#include "core/motion/layouts/bone_layout.hpp"
#include "core/motion/layouts/matrix_layout.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Windows, RootStepsAreUndone) {
  torch::manual_seed(0);
  const nn::Tensor rows = torch::randn({2, 6, 5});
  const nn::Tensor stepped = nn::with_root_steps(rows);
  EXPECT_FLOAT_EQ(stepped[1][3][2].item<float>(), (rows[1][3][2] - rows[1][2][2]).item<float>());
  EXPECT_FLOAT_EQ(stepped[1][3][1].item<float>(), rows[1][3][1].item<float>());
  EXPECT_TRUE(
      nn::with_root_places(stepped.slice(1, 2), rows.slice(1, 1, 2)).allclose(rows.slice(1, 2), 0, 1e-5));
}

TEST(Windows, AccompanimentRepeatsBeyondItsEnds) {
  const nn::Accompaniment song{torch::zeros({1, 5, 1}), torch::zeros({1, 5, 1}),
                               torch::arange(5).unsqueeze(0)};
  EXPECT_THAT(nn::to_array(song.stretch(-3, 11, 2).styles).values,
              testing::ElementsAre(1, 0, 1, 0, 1, 2, 3, 4, 3, 4, 3));
  EXPECT_THAT(nn::to_array(song.stretch(4, 3, 99).styles).values, testing::ElementsAre(4, 0, 1));
}

TEST(Windows, CoarseRowsComeBackAsSmoothMotion) {
  const Motion motion = walk(3, 0.2F);
  for (const nn::RowLayout& layout : {nn::RowLayout{matrix_layout::encode, matrix_layout::decode, 3},
                                      nn::RowLayout{bone_layout::encode, bone_layout::decode, 3.2}})
    EXPECT_LT(largest_gap(layout.motion_of(layout.rows_of(motion), motion.frames(), motion.fps), motion),
              0.04F);
}

TEST(Windows, AShortSeedHoldsItsFirstPoseBeforeIt) {
  const nn::RowLayout layout{matrix_layout::encode, matrix_layout::decode, 2};
  const Motion seed = random_motion(0, 4);
  const nn::Tensor frames = nn::to_tensor(matrix_layout::encode(seed));
  EXPECT_TRUE(layout.seed_rows(seed, 4).allclose(
      frames.index_select(0, torch::tensor({Index{0}, Index{0}, Index{0}, Index{2}})), 0, 1e-5));
  EXPECT_THAT(error_of([&] { return layout.seed_rows({}, 4); }), HasSubstr("needs a seed motion"));
}

TEST(Windows, TheSummaryTellsAListenerFromOneWhoOnlyCounts) {
  Corpus corpus = walking_corpus();
  corpus.clips.push_back(corpus.clips.front());
  corpus.clips.back().held_out = true;
  corpus.clips.back().track = 0;
  // The music is the beat's phase, so a figure that compares the two hears a swap.
  corpus.tracks[0].features.col(0) = Curve::LinSpaced(256, 0, 255 * 2 * kPi / 16).array().cos();
  const nn::WindowSampler sampler(corpus, {}, {matrix_layout::encode, matrix_layout::decode, 1}, 16, 2);
  const auto figures = [](const nn::Windows& windows) {
    const nn::Tensor phase = windows.accompaniment.cues.select(2, kOnBeatCue);
    return std::map<std::string, double>{
        {"listener", torch::mse_loss(windows.accompaniment.music.select(2, 0), phase).item<double>()},
        {"counter", (phase * torch::randn_like(phase)).sum().item<double>()}};
  };
  const auto listener = nn::held_out_summary(sampler, figures, "listener");
  EXPECT_LT(listener.at("listener"), 0.01);
  EXPECT_GT(listener.at("shuffled_listener"), 5 * listener.at("shuffled_doubt") + 0.01);
  const auto counter = nn::held_out_summary(sampler, figures, "counter");
  EXPECT_EQ(counter.at("shuffled_counter"), counter.at("counter"));
}

}  // namespace terpsi::test

#include "core/models/danceanyway/networks.hpp"
#include "research/lessons/danceanyway/losses.hpp"
#include "tests/support/tiny_model.hpp"

namespace terpsi::test {
namespace {

/// [1, values, 1].
nn::Tensor one_column(const std::vector<float>& values) {
  return torch::tensor(values).view({1, -1, 1});
}

/// Rows in which both thighs hang straight down, and the shins are bent by `angles`.
nn::Tensor with_bent_knees(const std::vector<float>& angles) {
  const nn::Tensor bones = torch::zeros({1, std::ssize(angles), bone_layout::kBones, 3});
  bones.select(3, 1).fill_(-1);
  bones.narrow(2, kLeftAnkle - 1, 2).select(3, 1).copy_(-one_column(angles).cos());
  bones.narrow(2, kLeftAnkle - 1, 2).select(3, 2).copy_(-one_column(angles).sin());
  return bones.flatten(2);
}

/// 25 rows from `first_beat` of a phrase of 4 beats on, which another follows.
nn::Accompaniment steady_rows(double first_beat, double rows_per_beat) {
  Matrix cues(25, kCueColumns);
  for (int row = 0; row < cues.rows(); ++row)
    cues.row(row) =
        phrase_cues({.beats = 4, .energy = 0.5}, std::fmod(first_beat + row / rows_per_beat + 1e-6, 4));
  return {torch::randn({1, 25, 35}), nn::to_tensor(cues).unsqueeze(0), torch::zeros({1, 25}, torch::kLong)};
}

std::vector<float> values_of(const nn::Tensor& tensor) {
  return nn::to_array(tensor).values;
}

}  // namespace

TEST(DanceAnyWayLosses, ThePoseAndRootLossesAddValuesAndSteps) {
  const nn::Tensor truth = one_column({1, 1, 1});
  const nn::Tensor made = one_column({1, 1.5, 4});  // off by 0, 0.5 and 3, in steps of 0.5 and 2.5
  EXPECT_NEAR(danceanyway::squared_motion_loss(made, truth).item<double>(), 9.25 / 3 + 6.5 / 2, 1e-5);
  EXPECT_NEAR(danceanyway::smooth_motion_loss(made, truth, 1, 2).item<double>(),
              (0.125 + 2.5) / 3 + 2 * (0.125 + 2) / 2, 1e-5);
  EXPECT_NEAR(danceanyway::root_loss(made, truth, 0.5, 3).item<double>(), 9.25 / 3 + 3 * (0.25 + 2.25) / 2,
              1e-5);
}

TEST(DanceAnyWayLosses, TheLegLossComparesKneeAnglesAndHasASlopeAtStraightLegs) {
  const nn::Tensor made = with_bent_knees({0, 0.9F}).requires_grad_();
  const nn::Tensor loss = danceanyway::leg_loss(made, with_bent_knees({0.2F, 0.5F}));
  EXPECT_NEAR(loss.item<double>(), 0.3 * (0.02 + 0.08) / 2 + 0.7 * 0.18, 1e-4);
  loss.backward();
  EXPECT_TRUE(made.grad().isfinite().all().item<bool>());
}

TEST(DanceAnyWayLosses, LivelinessAsksHowFarABoneMovesAndNotWhichWay) {
  const nn::Tensor steps = one_column({0.4F, -0.4F}).repeat({1, 1, 3});
  EXPECT_NEAR(danceanyway::liveliness_loss(-steps, steps).item<double>(), 0, 1e-9);
  EXPECT_NEAR(danceanyway::liveliness_loss(steps / 4, steps).item<double>(), 0.3 * 0.3, 1e-4);
}

TEST(DanceAnyWayLosses, TheAdversarialLossesAreLogLikelihoods) {
  const nn::Tensor three_in_four = torch::tensor({3.0F}).log();
  EXPECT_NEAR(danceanyway::generator_loss(three_in_four).item<double>(), -std::log(0.75), 1e-6);
  EXPECT_NEAR(danceanyway::discriminator_loss(torch::zeros({1}), three_in_four).item<double>(),
              -std::log(0.5 * 0.25), 1e-6);
}

TEST(DanceAnyWayLosses, TheDivergenceIsThatOfTwoNormalDistributions) {
  const nn::Tensor nats = danceanyway::divergence_from_normal(torch::tensor({0.0F, 2.0F, 0.0F}),
                                                              torch::tensor({1.0F, 1.0F, 4.0F}).log());
  EXPECT_THAT(values_of(nats),
              testing::Pointwise(testing::FloatNear(1e-6F), {0.0F, 2.0F, 1.5F - std::numbers::ln2_v<float>}));
}

TEST(DanceAnyWayLosses, TheContrastIsWithTheLeastAlikeSegmentThatDoesNotOverlap) {
  torch::manual_seed(0);
  // Segments of two rows. The second is at right angles to the first but overlaps it; of the rest, the last
  // is least like it.
  const nn::Tensor truth = one_column({1, 0, 5, 1, 4});
  const nn::Tensor latents = one_column({3, 4, 9, -1, 0});
  danceanyway::ContrastConfig config{.length = 2, .hop = 1, .fixed_reference = true};
  EXPECT_NEAR(danceanyway::contrastive_loss(latents, truth, config).item<double>(), 0.6, 1e-6);

  // Each of the four segments is now the reference as often. Their partners are the last, last, first and
  // first.
  config.fixed_reference = false;
  const double expected = (0.6 + 4 / std::sqrt(97.0) + 23 / (5 * std::sqrt(82.0)) + 0.6) / 4;
  EXPECT_NEAR(danceanyway::contrastive_loss(latents.repeat({4000, 1, 1}), truth.repeat({4000, 1, 1}), config)
                  .item<double>(),
              expected, 0.01);
}

TEST(DanceAnyWay, BeatsFallOnTheNearestRowsAndKnowTheirPhrases) {
  const auto window = tiny_danceanyway_config().get<danceanyway::Config>().window;
  const auto slots = danceanyway::BeatSlots::find(steady_rows(1.5, 5.6).cues, window);
  EXPECT_THAT(values_of(slots.rows.narrow(1, 0, 4)), testing::ElementsAre(3, 8, 14, 20));
  EXPECT_THAT(values_of(slots.phrases.narrow(1, 0, 4)), testing::ElementsAre(0, 0, 1, 1));
  EXPECT_THAT(values_of(slots.is_seed), testing::ElementsAre(1, 1, 0, 0, 0, 0));
  EXPECT_THAT(values_of(slots.is_new), testing::ElementsAre(0, 0, 1, 1, 0, 0));

  // Here the row nearest to the phrase's first beat comes just before it.
  const auto early = danceanyway::BeatSlots::find(steady_rows(1.45, 5.6).cues, window);
  EXPECT_THAT(values_of(early.rows.narrow(1, 0, 4)), testing::ElementsAre(3, 9, 14, 20));
  EXPECT_THAT(values_of(early.phrases.narrow(1, 0, 4)), testing::ElementsAre(0, 0, 1, 1));
  EXPECT_FALSE(
      danceanyway::BeatSlots::find(torch::zeros({1, 25, kCueColumns}), window).is_new.any().item<bool>());
}

TEST(DanceAnyWay, TheOutlineRunsStraightFromBeatToBeat) {
  const nn::Tensor is_new = one_column({0, 1, 1, 0}) > 0;
  const danceanyway::BeatSlots slots{
      torch::tensor({Index{1}, Index{3}, Index{6}, Index{7}}).unsqueeze(0), {}, ~is_new, is_new};
  const auto outline = danceanyway::outline_of(one_column({5, 0}), one_column({99, 4, 1, 99}), slots, 8);
  EXPECT_THAT(values_of(outline.poses),
              testing::Pointwise(testing::FloatNear(1e-5F), {5, 0, 2, 4, 3, 2, 1, 1}));
  EXPECT_THAT(values_of(outline.is_known), testing::ElementsAre(1, 1, 0, 1, 0, 0, 1, 0));
}

TEST(DanceAnyWay, TheGraphSplitsNeighboursByDistanceAndDirection) {
  // Node 1 hangs from the root, and carries 2 and 3.
  const nn::Tensor graph = danceanyway::spatial_partition({-1, 0, 1, 1}, 2);
  EXPECT_THAT(values_of(graph.select(1, 1).slice(0, 0, 3)),
              testing::ElementsAre(0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0.5, 0.5));
  EXPECT_THAT(values_of(graph.select(1, 2).slice(0, 3)), testing::ElementsAre(1, 0, 0, 0, 0, 0, 0, 1));
}

TEST(DanceAnyWay, BeatPosesAreUnitBonesMadeWithoutSightOfTheAnswer) {
  torch::manual_seed(0);
  const auto config = tiny_danceanyway_config().get<danceanyway::Config>();
  const danceanyway::BeatPoses network(config, {.styles = {{}}});
  const nn::Accompaniment music = steady_rows(0, 5);
  const auto slots = danceanyway::BeatSlots::find(music.cues, config.window);
  const nn::Tensor poses = torch::randn({1, 6, danceanyway::kPoseWidth});
  const nn::Tensor noise = torch::randn({1, 6, 2});
  const auto imagined = [&](const nn::Tensor& given, const nn::Tensor& chance) {
    return network.imagine(network.context_of(given, slots, music), given, slots, chance);
  };
  const nn::Tensor made = imagined(poses, noise);
  EXPECT_TRUE(made.slice(1, 0, 2).equal(poses.slice(1, 0, 2)));
  EXPECT_TRUE(made.slice(1, 2, 5).reshape({-1, 3}).square().sum(1).allclose(torch::ones({1}), 1e-4));
  EXPECT_TRUE(made.equal(imagined(poses * slots.is_seed, noise)));
  EXPECT_FALSE(made.equal(imagined(poses, -noise)));
}

TEST(DanceAnyWay, TheRootIsDecodedStepByStepAsItIsTrained) {
  torch::manual_seed(0);
  const danceanyway::Trajectory network(tiny_danceanyway_config().get<danceanyway::Config>());
  const nn::Tensor poses = torch::randn({2, 25, danceanyway::kPoseWidth});
  const nn::Tensor seed = torch::rand({2, 10, 3});
  const nn::Tensor made = network.generate(poses, seed, 15);
  EXPECT_TRUE(network.follow(poses, torch::cat({seed, made}, 1), 0).allclose(made, 0, 1e-5));
}

}  // namespace terpsi::test

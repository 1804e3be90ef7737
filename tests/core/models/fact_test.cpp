#include "core/motion/layouts/matrix_layout.hpp"
#include "research/lessons/fact/losses.hpp"
#include "tests/support/tiny_model.hpp"

namespace terpsi::test {
namespace {

nn::Tensor matrix_rows(const Motion& motion) {
  return nn::to_tensor(matrix_layout::encode(motion)).unsqueeze(0);
}

nn::Accompaniment random_accompaniment(Index rows) {
  return {torch::randn({1, rows, 35}), torch::randn({1, rows, kCueColumns}),
          torch::zeros({1, rows}, torch::kLong)};
}

/// How much each output row of `network` changes when the input rows from `first` on do.
nn::Tensor effect_of_later_rows(const fact::Network& network, Index first) {
  const nn::Tensor rows = torch::randn({1, 8, matrix_layout::kColumns});
  const nn::Accompaniment music = random_accompaniment(16);
  const nn::Tensor changed = rows.clone();
  changed.slice(1, first) += 1;
  return (network.forward(rows, music) - network.forward(changed, music)).abs().amax({0, 2});
}

}  // namespace

TEST(Fact, ThePapersNetworkHasAbout120MillionParameters) {
  // Counted from two shallow ones, since the whole takes half a gigabyte.
  const auto count = [](int cross_layers) {
    fact::Config config = fact::paper_config();
    config.network.cross_layers = cross_layers;
    Index total = 0;
    for (const nn::Tensor& parameter : fact::Network(config, 35, 1).parameters()) total += parameter.numel();
    return static_cast<double>(total);
  };
  const double shallow = count(1);
  EXPECT_NEAR(shallow + (fact::paper_config().network.cross_layers - 1) * (count(2) - shallow), 120.4e6,
              0.2e6);
}

TEST(Fact, FullAttentionSeesLaterRowsAndCausalAttentionDoesNot) {
  torch::manual_seed(0);
  auto config = tiny_fact_config().get<fact::Config>();
  EXPECT_GT(effect_of_later_rows(fact::Network(config, 35, 1), 7).min().item<float>(), 1e-5F);
  config.network.causal = true;
  EXPECT_THAT(error_of([&] { fact::validate(config); }), HasSubstr("window.future"));
  config.window.future = 1;
  const nn::Tensor effect = effect_of_later_rows(fact::Network(config, 35, 1), 4);
  ASSERT_EQ(effect.size(0), 4);
  EXPECT_EQ(effect.slice(0, 0, 2).max().item<float>(), 0);
  EXPECT_GT(effect.slice(0, 2).min().item<float>(), 1e-5F);
}

TEST(Fact, MusicIsHeardOnlyThroughTheCrossModalLayers) {
  torch::manual_seed(0);
  auto config = tiny_fact_config().get<fact::Config>();
  const nn::Tensor past = matrix_rows(random_motion(1, 8));
  for (const int layers : {0, 1}) {
    config.network.cross_layers = layers;
    const fact::Network network(config, 35, 1);
    const nn::Tensor made = network.predict(past, random_accompaniment(16));
    EXPECT_EQ(made.size(1), config.window.future);
    EXPECT_EQ(made.equal(network.predict(past, random_accompaniment(16))), layers == 0);
  }
}

TEST(Fact, TheLossIsTheSquaredErrorOfTheSupervisedRowsAlone) {
  auto config = tiny_fact_config().get<fact::Config>();
  config.loss = {0, 0};
  config.network.normalised = false;
  // Every column of a row holds the row's number, and a network of zeros predicts 0.
  const nn::Windows windows{torch::arange(16.0F).view({1, 16, 1}).repeat({1, 1, matrix_layout::kColumns}),
                            random_accompaniment(16)};
  const auto loss = [&] {
    const fact::Network network(config, 35, 1);
    for (const nn::Tensor& parameter : network.parameters()) parameter.detach().zero_();
    return fact::losses_of(network, config, windows, /*with_noise=*/false).total.item<double>();
  };
  EXPECT_NEAR(loss(), (8 * 8 + 9 * 9 + 10 * 10) / 3.0, 1e-3);
  config.window.future = 1;
  EXPECT_NEAR(loss(), 8 * 8, 1e-3);
  config.network.causal = true;
  EXPECT_NEAR(loss(), (2 * 2 + 4 * 4 + 6 * 6 + 8 * 8) / 4.0, 1e-3);
}

TEST(Fact, TheJointLossMeasuresTheSkeleton) {
  Motion motion = random_motion(2, 3);
  for (Pose& pose : motion.poses) pose.root.setZero();
  EXPECT_TRUE(fact::joints_of(matrix_rows(motion))[0].flatten(1).allclose(
      nn::to_tensor(joint_positions(motion)), 0, 1e-5));

  // A half turn of one wrist, in the second of two rows, moves one joint by twice its bone's level length.
  const Motion still{30, {Pose(), Pose()}};
  Motion turned = still;
  turned.poses[1].rotations[kLeftWrist] = yaw(kPi);
  const double square = 4 * horizontal(rest_offset(kLeftHand)).squaredNorm();
  EXPECT_NEAR(fact::joint_loss(matrix_rows(turned), matrix_rows(still), {144, 0}).item<double>(), square,
              1e-6);
  EXPECT_NEAR(fact::joint_loss(matrix_rows(turned), matrix_rows(still), {0, 72}).item<double>(), square,
              1e-6);
}

TEST(Fact, TheBaselinesHoldThePoseAndTheVelocity) {
  Motion gliding{30, std::vector<Pose>(5)};
  for (int frame = 0; frame < 5; ++frame) gliding.poses[frame].root.x() = 0.1F * static_cast<float>(frame);
  const nn::Tensor rows = matrix_rows(gliding);
  const auto errors = fact::prediction_errors(rows.slice(1, 0, 2), rows.slice(1, 1, 4), rows.slice(1, 2));
  EXPECT_NEAR(errors.at("model_cm"), 10, 1e-3);
  EXPECT_NEAR(errors.at("repeat_cm"), 20, 1e-3);
  EXPECT_NEAR(errors.at("repeat_mse"), (0.01 + 0.04 + 0.09) / 3 / 219, 1e-8);
  EXPECT_NEAR(errors.at("drift_cm"), 0, 1e-3);
  EXPECT_NEAR(errors.at("drift_mse"), 0, 1e-8);
}

TEST(Fact, EachKindOfNoiseDoesWhatItSays) {
  torch::manual_seed(0);
  const auto disturbed = [](const std::vector<float>& values, const fact::NoiseConfig& noise) {
    return fact::disturbed(torch::tensor(values).view({1, -1, 1}).repeat({2000, 1, 1}), 4, noise).squeeze(2);
  };
  EXPECT_THAT(nn::to_array(disturbed({1, 3, 1, 3, 9}, {0, 0, 0, 0, 0})[0]).values,
              testing::ElementsAre(1, 3, 1, 3));
  const nn::Tensor last_of_ramp = disturbed({0, 1, 2, 3, 4}, {1, 0, 0, 0, 0}).select(1, 3);
  EXPECT_NEAR(last_of_ramp.min().item<double>(), 2, 0.02);
  EXPECT_NEAR(last_of_ramp.max().item<double>(), 4, 0.02);
  EXPECT_NEAR(disturbed({0, 3, 0, 0, 9}, {0, 1, 0, 0, 0}).select(1, 1).min().item<double>(), 1, 0.02);
  const nn::Tensor damped = disturbed({1, 3, 1, 3, 9}, {0, 0, 0.5, 0, 0});
  EXPECT_TRUE(damped.mean(1).allclose(torch::full({1}, 2.0F)));
  EXPECT_NEAR(damped.select(1, 1).min().item<double>(), 2.5, 0.02);
}

}  // namespace terpsi::test

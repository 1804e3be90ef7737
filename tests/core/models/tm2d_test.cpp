#include "core/models/tm2d/prior.hpp"
#include "tests/support/tiny_model.hpp"

namespace terpsi::test {

TEST(Tm2d, ATokenActsOnlyWithinTheDecodersReach) {
  torch::manual_seed(1);
  const tm2d::Tokenizer tokenizer(tm2d::TokenizerConfig{});
  const auto tokens = torch::zeros({1, 40, 4}, torch::kLong);
  const auto changed = tokens.clone();
  changed[0][20] = 7;
  const auto affected =
      ((tokenizer.decode(tokens) - tokenizer.decode(changed)).abs().amax(2)[0] > 1e-6).nonzero();
  EXPECT_GE(affected.min().item<Index>() / 4, 20 - tokenizer.decoder_reach());
  EXPECT_LE(affected.max().item<Index>() / 4, 20 + tokenizer.decoder_reach());
}

TEST(Tm2d, GenerationInBlocksPicksWhatTrainingScoresHighest) {
  torch::manual_seed(1);
  const auto config = tiny_config().get<tm2d::Config>();
  const tm2d::Tokenizer tokenizer(config.tokenizer);
  tm2d::Prior prior(config.prior, tokenizer, 1);
  prior.eval();
  const torch::NoGradGuard no_gradients;
  const tm2d::Guide guide{3 * torch::randn({1, 261, 35}), torch::randn({1, 261, kCueColumns}),
                          torch::zeros({1, 261}, torch::kLong)};
  Random random(1);
  const auto tokens = prior.generate(guide, {.top_k = 1, .repetition_penalty = 0}, random);
  // Scaling up the output layers drives the loss to zero only if every token is the likeliest.
  for (const auto& [name, tensor] : nn::state_of(prior)) {
    if (name.starts_with("norm")) tensor.mul_(1e6);
  }
  EXPECT_LT(prior.losses(tokens, guide).total.item<float>(), 1e-3F);
  EXPECT_GT(prior.losses(tokens.roll(1, 1), guide).total.item<float>(), 1);
}

TEST(Tm2d, AnUnworkableSettingIsNamed) {
  Json config = tiny_config();
  config["prior"]["heads"] = 3;
  EXPECT_THAT(error_of([&] {
                create_model({"tm2d", config, {}, {{"a", {}, {}}}});
              }),
              HasSubstr("prior.heads"));
  EXPECT_THAT(error_of([] { load_model("tm3d"); }), says("'tm3d'", "tm2d"));
}

class Tm2dWithText : public testing::Test {
 protected:
  Tm2dWithText() { prior.eval(); }

  static tm2d::Config seeded_config() {
    torch::manual_seed(1);
    return tiny_config().get<tm2d::Config>();
  }

  [[nodiscard]] nn::Tensor likeliest(const std::vector<Direction>& directions) {
    guide.directions = {directions};
    Random random(1);
    return prior.generate(
        guide, {.top_k = 1, .repetition_penalty = 0, .text_guidance = 0, .text_repetition_penalty = 0},
        random);
  }

  torch::NoGradGuard no_gradients;
  tm2d::Config config = seeded_config();
  tm2d::Tokenizer tokenizer{config.tokenizer};
  tm2d::Prior prior{config.prior, tokenizer, 1, 5, FeatureSet::kFact35};
  tm2d::Guide guide{torch::randn({1, 200, 35}), torch::randn({1, 200, kCueColumns}),
                    torch::zeros({1, 200}, torch::kLong)};
};

TEST_F(Tm2dWithText, AtFullWeightGenerationPicksWhatTrainingScoresHighest) {
  const auto tokens = likeliest({{16, 48, {1, 2}, 30, 1, false}, {48, 720, {5}, 24, 1, false}});
  for (const auto& [name, tensor] : nn::state_of(prior)) {
    if (name.starts_with("norm")) tensor.mul_(1e6);
  }
  EXPECT_LT(prior.losses(tokens, guide).total.item<float>(), 1e-3F);
  guide.directions[0][1].words = {3};
  EXPECT_GT(prior.losses(tokens, guide).total.item<float>(), 1);
}

TEST_F(Tm2dWithText, WordsChangeNothingBeforeTheirRange) {
  const auto plain = likeliest({});
  const auto directed = likeliest({{160, 320, {1, 2}}});
  EXPECT_TRUE(plain.slice(1, 0, 40).equal(directed.slice(1, 0, 40)));
  EXPECT_FALSE(plain.slice(1, 40, 80).equal(directed.slice(1, 40, 80)));
}

TEST(Tm2d, ThePaperPresetHasThePublishedSize) {
  const auto model = create_model({"tm2d",
                                   preset_config("tm2d", "paper"),
                                   {Clock::Unit::kSeconds, 60},
                                   {{"a", {}, {}}},
                                   {"walk"},
                                   {},
                                   FeatureSet::kTm2d438});
  double generating = 0;
  for (const auto& [name, tensor] : nn::state_of(*model)) {
    if (!name.starts_with("tokenizer.body.down") && !name.starts_with("tokenizer.body.encoder"))
      generating += static_cast<double>(tensor.numel());
  }
  EXPECT_NEAR(generating, 72e6, 2e6);
}

}  // namespace terpsi::test

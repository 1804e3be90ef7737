#include "core/nn/attention.hpp"
#include "core/nn/quantizer.hpp"
#include "core/nn/sampling.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Layers, TheConvolutionAgreesWithLibTorchs) {
  torch::manual_seed(1);
  const nn::Linear layer(3, 5, {.kernel = 4, .stride = 2});
  const auto input = torch::randn({2, 8, 3});
  const auto weight = layer.named_parameters()["weight"].view({5, 4, 3}).transpose(1, 2);
  const auto expected = torch::conv1d(torch::replication_pad1d(input.transpose(1, 2), {1, 1}), weight, {}, 2);
  EXPECT_TRUE(layer.forward(input).allclose(expected.transpose(1, 2), 1e-4, 1e-5));
}

TEST(Layers, TheCacheGivesTheWholeSequencesResultAndStaysOneWindowLong) {
  torch::manual_seed(1);
  const nn::Transformer transformer({16, 2, 32, 2, {5, 0}, 8, {2, 3}});
  const auto input = torch::randn({1, 30, 16});
  const auto source = torch::randn({1, 30, 8});
  nn::Transformer::State whole;
  nn::Transformer::State stepwise;
  transformer.set_source(whole, source, 0);
  const auto expected = transformer.forward(input, whole);
  for (Index step = 0; step < 30; ++step) {
    const Index first = std::max<Index>(0, step - 2);
    transformer.set_source(stepwise, source.slice(1, first, step + 4), first);
    EXPECT_TRUE(transformer.forward(input.slice(1, step, step + 1), stepwise)
                    .allclose(expected.slice(1, step, step + 1), 1e-4, 1e-5));
    EXPECT_LE(stepwise.own[0].keys.size(2), 5);
  }
}

TEST(Layers, DeadCodesAreRevivedWhereTheDataIs) {
  torch::manual_seed(1);
  nn::Codebook book(16, 2);
  for (int step = 0; step < 300; ++step) {
    const auto batch = torch::rand({128, 2}) + (step < 10 ? 0 : 50);
    book.learn(batch, book.nearest(batch));
  }
  EXPECT_GT(book.perplexity(), 10);
  EXPECT_GT(book.codes().min().item<float>(), 40);
}

TEST(Layers, RecentTokensAreDiscouragedMost) {
  nn::RecentTokens recent(3);
  recent.add(0);
  for (int step = 0; step < 200; ++step) recent.add(1);
  std::vector<float> logits(3);
  recent.discourage(logits, 2);
  EXPECT_THAT(logits, testing::ElementsAre(testing::FloatNear(-0.73F, 0.01F), -2, 0));
}

TEST(Layers, SamplingFollowsTheTopKAndTheTemperature) {
  const std::vector<float> logits = {0, 2 * std::log(3.0F), -0.1F};
  Random random(1);
  std::array<int, 3> counts{};
  for (int draw = 0; draw < 4000; ++draw) ++counts[nn::sample_top_k(logits, 2, 2, random)];
  EXPECT_NEAR(counts[1], 3000, 90);
  EXPECT_EQ(counts[2], 0);
}

}  // namespace terpsi::test

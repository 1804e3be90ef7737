#include "terpsi/nn/step_ops.hpp"

#include <thread>

#include "support/support.hpp"
#include "terpsi/nn/tuned.hpp"

namespace terpsi::test {

TEST(StepOps, GiveWhatLibTorchGivesOnBothPaths) {
  torch::manual_seed(0);
  const torch::InferenceMode inference;
  const nn::Tensor strided = torch::randn({4, 7, 5}).transpose(0, 1).narrow(2, 1, 3);
  const nn::Tensor table = torch::randn({6, 9});
  const nn::Tensor tokens = torch::randint(3, {2, 5}, torch::kLong).t();
  const auto compare = [&] {
    EXPECT_TRUE(nn::narrowed(strided, -2, 1, 2).equal(strided.narrow(1, 1, 2)));
    EXPECT_TRUE(nn::reshaped(strided, {28, 3}).equal(strided.flatten(0, 1)));
    EXPECT_TRUE(nn::joined({strided, -strided}, 1).equal(torch::cat({strided, -strided}, 1)));
    EXPECT_TRUE(nn::scaled(strided, 0.3).allclose(0.3 * strided));
    EXPECT_TRUE(nn::summed(strided, strided[0], 2).allclose(strided + 2 * strided[0]));
    EXPECT_TRUE(nn::summed(strided, strided.narrow(1, 0, 1)).equal(strided + strided.narrow(1, 0, 1)));
    EXPECT_TRUE(nn::looked_up(table, tokens).equal(table.index({torch::indexing::Slice(), tokens})));
    EXPECT_TRUE(nn::embedding_sum(table, tokens)
                    .allclose(table.index({tokens.select(1, 0)}) + table.index({3 + tokens.select(1, 1)})));
    EXPECT_THROW(nn::narrowed(strided, 1, 3, 2), c10::Error);
    EXPECT_THROW(nn::reshaped(strided, {5}), std::exception);
    EXPECT_THROW(nn::looked_up(table, tokens + 9), c10::Error);
    EXPECT_THROW(nn::embedding_sum(table, tokens + 6), c10::Error);
  };
  compare();
  const nn::EagerMode eager;
  compare();
}

TEST(StepOps, AViewOutlivesItsBaseAndItsThread) {
  nn::Tensor view;
  std::thread([&] {
    const torch::InferenceMode inference;
    view = nn::narrowed(nn::scaled(torch::arange(4.0F), 2), 0, 2, 2);
  }).join();
  const torch::InferenceMode inference;
  const nn::Tensor other = nn::scaled(torch::ones({4}), 9);
  EXPECT_THAT(nn::to_array(view).values, testing::ElementsAre(4, 6));
}

}  // namespace terpsi::test

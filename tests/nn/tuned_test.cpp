#include "terpsi/nn/tuned.hpp"

#include "support/support.hpp"
#include "terpsi/nn/attention.hpp"
#include "terpsi/pipeline/dance.hpp"

namespace terpsi::test {

TEST(Tuned, StepsGiveTheLogitsOfOneEagerPassAndCopiesGoOnApart) {
  torch::manual_seed(1);
  nn::Transformer decoder({.width = 60,
                           .heads = 3,
                           .hidden = 37,
                           .layers = 2,
                           .self = {5, 0},
                           .source_width = 18,
                           .cross = {2, 2}});
  for (const nn::Tensor& parameter : decoder.parameters())
    parameter.detach().copy_((parameter + 0.1 * torch::randn_like(parameter)).to(torch::kHalf));
  nn::pack_weights(decoder);
  const torch::InferenceMode inference;
  const nn::Tensor input = torch::randn({2, 70, 60});
  const nn::Tensor table = torch::randn({21, 60});
  const nn::Tensor bias = torch::randn({21});
  nn::Transformer::State state;
  decoder.set_source(state, torch::randn({2, 70, 18}), 0);
  const nn::Tensor wanted = [&, whole = state]() mutable {
    const nn::EagerMode eager;
    EXPECT_FALSE(nn::is_tuned_for(input.narrow(1, 0, 1)));
    return torch::linear(decoder.forward(input, whole), table, bias);
  }();
  for (long step = 0, count = 1; step < 69; step += count, count = 3 - count) {
    const nn::Tensor own = input.narrow(1, step, count);
    nn::Transformer::State copy = state;
    if (step % 9 == 0) static_cast<void>(decoder.forward(-own, copy));
    const nn::Tensor logits = nn::linear(decoder.forward(own, state), table, bias);
    if (step % 9 == 4) static_cast<void>(decoder.forward(-own, copy));
    ASSERT_LT((logits - wanted.narrow(1, step, count)).abs().max().item<float>(), 1e-4) << step;
  }
  EXPECT_NE(state.own.at(0).store, nullptr);
}

TEST(Tuned, TheShippedModelsDanceAsInEagerLibTorch) {
  const Song song = analyze(clicks(steps(0.1, 0.5, 20), 10));
  // Tokens take up rounding, but verve goes on from its own numbers. Another dance would be a metre away.
  for (const auto& [name, metres] : {std::pair("verve", 0.1), {"tm2d", 1e-3}, {"unimumo", 1e-3}}) {
    const auto model = load_model(name);
    const DanceOptions options{.prompts = {{3, 6, "kick with the left leg"}}};
    const Motion tuned = dance(*model, song, options).motion;
    const nn::EagerMode eager;
    EXPECT_LT(largest_gap(tuned, dance(*model, song, options).motion), metres) << name;
  }
}

}  // namespace terpsi::test

#include "core/nn/packing.hpp"

#include "core/nn/bert_text.hpp"
#include "tests/support/hub.hpp"

namespace terpsi::test {

TEST(Packing, ASequenceIsReadAsIfItWereAlone) {
  torch::manual_seed(0);
  const std::vector<Index> lengths = {3, 7, 2, 4};
  const nn::Packing packing(lengths, nn::Packing::rows_for(lengths, lengths, 9));
  const nn::Tensor inputs = torch::randn({16, 8});
  EXPECT_EQ(packing.places().size(0), 2);
  EXPECT_TRUE(packing.unpack(packing.pack(inputs)).equal(inputs));
  const nn::PackedEncoder encoder(8, 2, 2);
  const nn::Tensor together = encoder.forward(packing.pack(inputs), packing);
  for (Index index = 0; index < std::ssize(lengths); ++index) {
    const nn::Tensor own = inputs.split_with_sizes(lengths)[index].unsqueeze(0);
    const nn::Tensor alone = encoder.forward(own, {{lengths[index]}, {0}})[0];
    EXPECT_TRUE(packing.unpack(together).split_with_sizes(lengths)[index].allclose(alone, 0, 1e-5));
    EXPECT_TRUE(packing.means(together)[index].allclose(alone.mean(0), 0, 1e-5));
  }
}

TEST(HubModels, BertMatchesTransformers) {
  const auto expected = expected_of(hub_fixture("bert"));
  const nn::Tensor numbers = expected.at("numbers").to(torch::kLong);
  const nn::Packing packing({numbers.size(1), numbers.size(1)}, {0, 0});
  const nn::Tensor states =
      nn::BertText(hub_fixture("bert")).encode(packing.pack(numbers.flatten()), packing);
  EXPECT_LT(largest_miss("bert", packing.unpack(states), expected.at("states").flatten(0, 1)), 1e-4);
  EXPECT_THAT(error_of([] { return nn::BertText(hub_fixture("t5")); }),
              says("config.json", "'t5', not BERT"));
}

}  // namespace terpsi::test

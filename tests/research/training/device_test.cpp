#include "core/nn/quantizer.hpp"
#include "core/pipeline/edit.hpp"
#include "core/pipeline/music.hpp"
#include "research/libtorch/placement.hpp"
#include "research/training/train.hpp"
#include "tests/support/simulated_device.hpp"
#include "tests/support/tiny_model.hpp"

namespace terpsi::test {

class Devices : public testing::TestWithParam<std::string> {
 protected:
  Devices() {
    set_thread_count(1);
    write_corpus(scratch / "corpus", sounding_corpus(scratch.folder()));
  }

  /// The mean training loss of each stage of a tiny model.
  [[nodiscard]] std::vector<double> losses_on(const Device& device, const Path& run) const {
    const std::map<std::string, Json> configs = {{"verve", tiny_verve_config()},
                                                 {"tm2d", tiny_config()},
                                                 {"mcm", tiny_mcm_config()},
                                                 {"fact", tiny_fact_config()},
                                                 {"danceanyway", tiny_danceanyway_config()},
                                                 {"unimumo", tiny_unimumo_config()}};
    train({.model = GetParam(),
           .corpus = scratch / "corpus",
           .run = scratch / run,
           .config = scratch.file("tiny.json", configs.at(GetParam()).dump()),
           .device = device,
           .batches = 2});
    return logged_in(scratch / run, "training,loss");
  }

  [[nodiscard]] Motion dance_on(const Device& device) const {
    const auto model = load_model_on(device, scratch / "host/model.safetensors");
    const auto takes = model->abilities().takes;
    DanceOptions options{.duration = 3, .raw = true};
    if (std::ranges::count(takes, "text") > 0) options.prompts = {{0.5, 2.6, "squat"}};
    if (std::ranges::count(takes, "seed motion") > 0) options.seed_motion = walk(1, 0.2F);
    if (std::ranges::count(takes, "motion") > 0) edit(*model, walk(3, 0.2F), 1, 2);
    if (GetParam() == "unimumo") {
      EXPECT_NE(caption(*model, compose(*model, {.text = "techno", .duration = 1}).motion), "");
    }
    return dance(*model, scratch / "quick.wav", options).motion;
  }

  void expect_losses_as_on_host(const Device& device) const {
    const auto expected = losses_on({}, "host");
    const auto found = losses_on(device, "other");
    ASSERT_EQ(found.size(), expected.size());
    for (std::size_t stage = 0; stage < found.size(); ++stage)
      EXPECT_NEAR(found[stage] / expected[stage], 1, 0.1);
  }

  Scratch scratch;
};

INSTANTIATE_TEST_SUITE_P(Models, Devices, testing::ValuesIn(model_names()),
                         [](const auto& each) { return each.param; });

TEST_P(Devices, MixedPrecisionTrainsAndDances) {
  const Device mixed{.precision = Device::Precision::kMixed};
  expect_losses_as_on_host(mixed);
  EXPECT_FALSE(read_file(scratch / "host/model.safetensors") ==
               read_file(scratch / "other/model.safetensors"));
  EXPECT_TRUE(joint_positions(dance_on(mixed)).allFinite());
}

#if TORCH_VERSION_MAJOR == 1
TEST_P(Devices, ASimulatedGpuTrainsAndDancesAsTheHostDoes) {
  simulated::plug_in();
  const Device device{"xpu", Device::Precision::kFull};
  expect_losses_as_on_host(device);
  EXPECT_GT(simulated::operations.exchange(0), 1000);
  EXPECT_LT(largest_gap(dance_on(device), dance_on({})), 0.01F);
  EXPECT_GT(simulated::operations, 100);
}

TEST(Placement, AHostTensorJoinsOneOnTheDeviceOnlyWithinAScope) {
  simulated::plug_in();
  const nn::Placement placement({"xpu"});
  EXPECT_TRUE(placement.is_mixed);
  const nn::Tensor weights = torch::ones({3}).to(placement.device);
  const nn::Tensor sums = torch::ones({3});
  EXPECT_THROW(sums + weights, c10::Error);
  const nn::PlacementScope scope(placement);
  EXPECT_FALSE((sums + weights).is_cpu());
  sums.add_(weights).add_(weights);
  EXPECT_THAT(nn::to_array(sums).values, testing::Each(3));
}
#endif

TEST(Estimate, CountsEveryProductThereAndBack) {
  const Scratch scratch;
  write_corpus(scratch / "corpus", walking_corpus());
  const auto operations_with = [&](int hidden) {
    Json config = tiny_config();
    config["prior"]["hidden"] = hidden;
    config["prior"]["corruption"] = 0;
    return estimate_training({.model = "tm2d",
                              .corpus = scratch / "corpus",
                              .config = scratch.file("tiny.json", config.dump())})
        .at(1)
        .batch_operations;
  };
  // 24 tokens of width 16 pass two matrices in each of 2 layers that gain 8 units, and of 4 heads that
  // gain 4. A weight costs 2 operations forward, and 4 back.
  EXPECT_EQ(operations_with(24) - operations_with(16), 6 * 24 * 16 * 2 * (2 * 8 + 4 * 4));
}

TEST(PooledCodebook, LearnsFromSeveralBatchesAsFromOne) {
  torch::manual_seed(0);
  nn::Codebook book(8, 3);
  const nn::Tensor before = book.codes().clone();
  const nn::Tensor vectors = torch::randn({4, 5, 3});
  book.put_off_learning();
  for (const nn::Tensor& half : vectors.chunk(2)) book.learn(half, book.nearest(half));
  EXPECT_TRUE(book.codes().equal(before));
  EXPECT_TRUE(book.take_shown().equal(vectors.flatten(0, 1)));
  book.learn(vectors, book.nearest(vectors));
  EXPECT_FALSE(book.codes().equal(before));
}

}  // namespace terpsi::test

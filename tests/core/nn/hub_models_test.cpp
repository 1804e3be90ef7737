#include "core/nn/encodec.hpp"
#include "core/nn/t5.hpp"
#include "tests/support/hub.hpp"

namespace terpsi::test {

TEST(HubModels, EncodecMatchesTransformers) {
  for (const std::string name : {"encodec", "encodec_causal"}) {
    const nn::Encodec encodec(hub_fixture(name), 3);
    const auto expected = expected_of(hub_fixture(name));
    const nn::Tensor codes = encodec.quantizer().encode(encodec.encode(expected.at("sound")));
    EXPECT_TRUE(codes.equal(expected.at("codes").to(torch::kLong))) << name;
    EXPECT_GT((codes.flatten().bincount() > 0).sum().item<Index>(), 12);
    EXPECT_LT(largest_miss(name, encodec.decode(encodec.quantizer().decode(codes)), expected.at("waveform")),
              1e-4);
    EXPECT_TRUE(encodec.quantizer()
                    .encode(encodec.encode(expected.at("sound").slice(1, -3)))
                    .equal(expected.at("short_codes").to(torch::kLong)));
  }
}

/// TERPSI_TEST_T5 adds a folder of your own, once tests/fixtures/hub/make.py has been run on it.
TEST(HubModels, T5AndItsTokenizerMatchTransformers) {
  const torch::NoGradGuard no_gradients;
  std::vector folders = {hub_fixture("t5"), hub_fixture("t5_gated")};
  if (const char* own = std::getenv("TERPSI_TEST_T5")) folders.emplace_back(own);
  for (const Path& folder : folders) {
    const nn::T5Stack encoder(folder, nn::T5Stack::Half::kEncoder);
    const auto expected = expected_of(folder);
    const nn::Tensor numbers = expected.at("numbers").to(torch::kLong);
    const std::vector<std::string> texts = parse_json(read_file(folder / "expected/texts.json"));
    for (Index index = 0; index < std::ssize(texts); ++index) {
      const nn::Tensor own = torch::tensor(encoder.tokenizer().encode(texts[index], numbers.size(1)));
      EXPECT_TRUE(own.equal(numbers[index].masked_select(numbers[index] > 0))) << texts[index];
    }
    EXPECT_EQ(encoder.tokenizer().decode(encoder.tokenizer().encode(texts[0], 100)), texts[0]);
    const nn::Tensor read = numbers.narrow(0, 0, expected.at("states").size(0));
    const nn::Tensor states = encoder.encode(read);
    const std::string name = folder.filename();
    EXPECT_LT(largest_miss(name + "_states", states, expected.at("states")), 1e-4);
    const nn::Tensor logits =
        nn::T5Stack(folder, nn::T5Stack::Half::kDecoder)
            .decode(read.flip(0).narrow(1, 0, 12), states, -1e9 * (read == 0).view({read.size(0), 1, 1, -1}));
    EXPECT_LT(largest_miss(name + "_logits", logits, expected.at("logits")), 1e-4);
  }
}

TEST(HubModels, WhatIsWrongWithAFolderIsNamed) {
  const Scratch scratch;
  const auto with = [&](const Path& file, const std::string& bytes) {
    std::filesystem::remove_all(scratch / file.parent_path());
    std::filesystem::copy(hub_fixture(file.parent_path()), scratch / file.parent_path());
    return scratch.file(file, bytes).parent_path();
  };
  const auto t5_error = [](const Path& folder) {
    return error_of([&] { return nn::T5Stack(folder, nn::T5Stack::Half::kEncoder); });
  };
  const auto encodec_error = [](const Path& folder, int levels) {
    return error_of([&] { return nn::Encodec(folder, levels); });
  };
  EXPECT_THAT(t5_error(scratch / "absent"), says("absent", "download google-t5/t5-base"));
  EXPECT_THAT(t5_error(hub_fixture("encodec")), says("config.json", "'encodec', not T5"));
  const std::string pieces = read_file(hub_fixture("t5_gated/spiece.model"));
  EXPECT_THAT(t5_error(with("t5_gated/spiece.model", pieces.substr(0, pieces.size() - 9))),
              says("spiece.model", "cut short"));
  EXPECT_THAT(t5_error(with("t5/tokenizer.json", "{}")), says("tokenizer.json", "damaged"));
  EXPECT_THAT(t5_error(with("t5/config.json", "{}")), says("shared.weight", "32128 x 512"));
  EXPECT_THAT(encodec_error(scratch / "absent", 3), says("absent", "download facebook/encodec_32khz"));
  EXPECT_THAT(encodec_error(hub_fixture("encodec"), 4), HasSubstr("no 'quantizer.layers.3."));
  EXPECT_THAT(encodec_error(with("encodec/config.json", R"({"audio_channels": 2})"), 3),
              says("config.json", "mono"));
}

TEST(ResidualQuantizer, EachLevelComesNearerAndOnlyLearningMovesTheCodes) {
  torch::manual_seed(0);
  nn::ResidualQuantizer quantizer(3, 16, 4);
  const nn::Tensor vectors = torch::randn({512, 4}).requires_grad_();
  for (int step = 0; step < 60; ++step) quantizer.learn(vectors);
  const nn::Tensor codes = quantizer.codes();
  const nn::Tensor tokens = quantizer.encode(vectors);
  const auto quantised = quantizer.quantise(vectors).vectors;
  EXPECT_TRUE(quantised.allclose(quantizer.decode(tokens), 0, 1e-5));
  EXPECT_LT(torch::mse_loss(quantised, vectors).item<double>(),
            torch::mse_loss(quantizer.level(0).lookup(tokens.select(1, 0)), vectors).item<double>() / 4);
  quantised.sum().backward();
  EXPECT_TRUE(vectors.grad().equal(torch::ones_like(vectors)));
  EXPECT_TRUE(codes.equal(quantizer.codes()));
}

}  // namespace terpsi::test

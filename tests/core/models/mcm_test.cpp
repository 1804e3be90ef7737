#include "core/models/mcm/denoiser.hpp"
#include "core/pipeline/directing.hpp"
#include "core/plan/pseudo_captions.hpp"
#include "research/training/train.hpp"
#include "tests/support/tiny_model.hpp"

namespace terpsi::test {
namespace {

void randomise(const nn::Module& network) {
  const torch::NoGradGuard no_gradients;
  for (const nn::Tensor& parameter : network.parameters()) parameter.add_(0.2 * torch::randn_like(parameter));
}

ModelSpec tiny_mcm_spec(const Json& changes) {
  return {"mcm", overridden(tiny_mcm_config(), changes), {}, {{"march"}}, {"jump", "left", "right"}};
}

}  // namespace

/// A backbone, and how many branches.
class Branches : public testing::TestWithParam<std::tuple<std::string, int>> {
 protected:
  Branches() {
    set_thread_count(1);
    torch::manual_seed(1);
  }

  Json changes = {{"network", {{"backbone", std::get<0>(GetParam())}}},
                  {"branches", std::get<1>(GetParam())}};
};

INSTANTIATE_TEST_SUITE_P(Mcm, Branches,
                         testing::Combine(testing::Values("mwnet", "mdm", "motiondiffuse"),
                                          testing::Values(2, 1)));

TEST_P(Branches, AtFirstSoundChangesNothing) {
  const ModelSpec spec = create_model(tiny_mcm_spec(changes))->spec();
  const auto config = spec.config.get<mcm::Config>();
  const mcm::Scriptwriter writer(spec, config.window);
  const mcm::TextSource words{static_cast<int>(spec.words.size())};
  const mcm::Denoiser main(config, words);
  mcm::Control control(config, words, writer.sound_columns());
  randomise(main);  // its own zero layers would hide any difference
  control.begin(main);

  Conditions conditions = without_beat(Matrix::Random(64, 35), 0);
  conditions.directions = {{16, 40, {1}}};
  Random random(1);
  const mcm::Script script = writer.write({{&conditions, 0}, {&conditions, 32}}, random);
  const mcm::Query query{torch::randn({2, 32, 125}), torch::zeros({2, 32, 2}), torch::tensor({5, 700}),
                         &script};
  const nn::Tensor alone = main.finish(main.enter(query));
  EXPECT_GT(alone.std().item<double>(), 0.1);
  EXPECT_TRUE(control.predict(main, query).equal(alone));
  Index copied = 0;
  for (const auto& [name, tensor] : nn::state_of(main, config.branches == 1 ? "tuned." : "")) {
    if (name.find("backbone.") == std::string::npos) continue;
    EXPECT_TRUE(nn::state_of(control).at(name).equal(tensor)) << name;
    ++copied;
  }
  EXPECT_GT(copied, 10);
}

TEST_P(Branches, TheControlStageLeavesTheMainBranchBitForBit) {
  const Scratch scratch;
  write_corpus(scratch / "corpus", captioned_corpus());
  int steps_taken = 0;
  TrainRequest request{.model = "mcm",
                       .corpus = scratch / "corpus",
                       .run = scratch / "run",
                       .config = scratch.file("tiny.json", overridden(tiny_mcm_config(), changes).dump()),
                       .should_stop = [&] { return ++steps_taken == 4; }};
  ASSERT_FALSE(train(request));
  const Archive before = read_archive(scratch / "run/checkpoint.safetensors", {"checkpoint", 3});
  request.resume = true;
  ASSERT_TRUE(train(request));
  const Archive after = read_archive(scratch / "run/checkpoint.safetensors", {"checkpoint", 3});
  for (const auto& [name, array] : after.arrays)
    EXPECT_TRUE(!name.starts_with("main.") || bytes_of(array.values) == bytes_of(before.array(name).values))
        << name;

  // So text alone gives what it gave, and only sound brings the control in.
  const auto danced = [&](const Archive& archive, bool has_sound) {
    Conditions conditions = without_beat(Matrix::Ones(80, 35), 0);
    conditions.has_sound = has_sound;
    Random random(1);
    return from_archive(archive)->dance(conditions, {}, random);
  };
  EXPECT_EQ(largest_gap(danced(before, false), danced(after, false)), 0);
  EXPECT_GT(largest_gap(danced(before, true), danced(after, true)), 1e-4F);
}

TEST(Mcm, TakesEveryOrderOfThePapersTable) {
  std::set<std::size_t> sizes;
  for (const char* order : {"T/CA/F", "T/CA/F/T/F", "T/F/T/CA/F", "T/CA/F/CS/F", "CS/F/T/CA/F"}) {
    const auto model = create_model(tiny_mcm_spec({{"network", {{"order", order}}}}));
    Random random(1);
    EXPECT_EQ(model->dance(silence(model->spec(), 7), {}, random).frames(), 7);
    sizes.insert(model->parameters().size());
  }
  EXPECT_EQ(sizes.size(), 3);
  EXPECT_THAT(error_of([] {
                create_model(tiny_mcm_spec({{"network", {{"order", "T/X"}}}}));
              }),
              says("network.order", "'X'"));
  EXPECT_THAT(error_of([] {
                create_model(tiny_mcm_spec({{"network", {{"backbone", "unet"}}}}));
              }),
              says("network.backbone", "'unet'"));
  EXPECT_THAT(error_of([] {
                create_model(tiny_mcm_spec({{"window", {{"frames", 66}}}}));
              }),
              says("window.frames", "multiple"));
}

TEST(Mcm, EachTokenHasItsPromptOrAPseudoCaption) {
  const ModelSpec spec = create_model(tiny_mcm_spec(Json::object()))->spec();
  const Vocabulary vocabulary(spec.words);
  Conditions conditions = silence(spec, 64);
  for (Index frame = 48; frame < 64; ++frame) conditions.cues.row(frame) = phrase_cues({.energy = 0.9}, 0);
  conditions.directions = {
      {.first = 16, .end = 32, .words = {1, 2}, .mirror_words = {1, 3}, .text = "jump to the left"},
      {.first = 32, .end = 40, .words = vocabulary.read("march").words, .text = "march"}};
  Random random(1);
  const mcm::Script script = mcm::Scriptwriter(spec, spec.config.get<mcm::Config>().window)
                                 .write({{&conditions, 0, {.is_mirrored = true}}}, random);
  const auto text_at = [&](Index token) {
    return script.texts[script.slots[0][script.membership[0][token].argmax()].item<Index>()];
  };
  EXPECT_EQ(text_at(3).typed, "a person stands still");
  EXPECT_EQ(text_at(4), (mcm::Text{{1, 3}, "jump to the right"}));
  EXPECT_EQ(text_at(12).typed, "a person does a vigorous march dance");
  EXPECT_EQ(text_at(12).words.size(), 3);
  // Only the action has a range: the name of a style is learnt without one.
  EXPECT_TRUE(script.ranges[0].any(1).nonzero().flatten().equal(torch::arange(4, 8)));
}

TEST(Mcm, ThePaperPresetHasThePublishedSizes) {
  const auto config = preset_config("mcm", "paper").get<mcm::Config>();
  EXPECT_NO_THROW(mcm::validate(config));
  EXPECT_EQ(nn::MotionLayout(config.window.layout).columns(), 263);
  EXPECT_EQ(config.window.tokens(), 196);
  EXPECT_EQ(config.network.layers * config.network.width, 8 * 512);
}

}  // namespace terpsi::test

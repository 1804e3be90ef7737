#include "core/pipeline/dance.hpp"
#include "research/training/train.hpp"
#include "tests/support/tiny_model.hpp"

namespace terpsi::test {

/// Of FACT and DanceAnyWay.
class SeededTraining : public testing::Test {
 protected:
  SeededTraining() {
    set_thread_count(1);
    write_corpus(scratch / "corpus", captioned_corpus());
  }

  [[nodiscard]] TrainRequest request(const std::string& model, const Path& run, const Json& config) const {
    return {.model = model,
            .corpus = scratch / "corpus",
            .run = scratch / run,
            .config = scratch.file("tiny.json", config.dump())};
  }

  [[nodiscard]] bool dances(const Path& run) const {
    return joint_positions(
               dance(*load_model(scratch / run / "model.safetensors"), song_file, {.raw = true}).motion)
        .allFinite();
  }

  Scratch scratch;
  Path song_file = [&] {
    write_wav(scratch / "song.wav", clicks(steps(0, 0.5, 6), 3));
    return scratch / "song.wav";
  }();
};

TEST_F(SeededTraining, AResumedRunEndsWithTheSameBits) {
  for (const auto& [model, config] : std::map<std::string, Json>{
           {"fact", tiny_fact_config()}, {"danceanyway", tiny_danceanyway_config()}}) {
    ASSERT_TRUE(train(request(model, model + "_whole", config)));
    TrainRequest broken = request(model, model + "_broken", config);
    int steps_taken = 0;
    broken.should_stop = [&] { return ++steps_taken % 4 == 0; };
    while (!train(broken)) broken.resume = true;
    EXPECT_TRUE(read_file(scratch / (model + "_whole/checkpoint.safetensors")) ==
                read_file(broken.run / "checkpoint.safetensors"));
  }
}

TEST_F(SeededTraining, ThePapersSettingsLearnOneBatchOnTheSecondsClock) {
  Corpus corpus = walking_corpus();
  corpus.clock = {Clock::Unit::kSeconds, 32};
  corpus.music_features = FeatureSet::kDanceAnyWay;
  corpus.tracks[0].features = Matrix::Random(256, 49);
  write_corpus(scratch / "corpus", corpus);
  const Json schedule = {{"steps", 60}, {"learning_rate", 0.02}};
  Json of_fact = tiny_fact_config();
  Json of_danceanyway = tiny_danceanyway_config();
  // The tiny sizes, and the paper's choices in all else.
  of_fact = {
      {"window", of_fact["window"]},
      {"batch", 2},
      {"schedule", schedule},
      {"network",
       {{"width", 10}, {"hidden", 8}, {"cross_layers", 1}, {"motion_layers", 1}, {"music_layers", 1}}}};
  of_danceanyway.erase("augmentation");
  of_danceanyway["window"]["cues"] = of_danceanyway["trajectory"]["true_poses"] = false;
  of_danceanyway["beats"]["noise"] = 0;
  for (const char* stage : {"beats", "repletion", "trajectory"})
    of_danceanyway[stage]["training"]["schedule"] = schedule;
  const auto losses_fall = [&](const std::string& model, const Json& config, std::size_t stages) {
    TrainRequest paper = request(model, model, config);
    paper.preset = "paper";
    paper.overfit = true;
    ASSERT_TRUE(train(paper));
    const auto losses = logged_in(paper.run, "training,loss");
    ASSERT_EQ(losses.size(), 2 * stages);
    for (std::size_t stage = 0; stage < stages; ++stage)
      EXPECT_LT(losses[2 * stage + 1], 0.9 * losses[2 * stage]) << model << stage;
    EXPECT_TRUE(dances(model));
  };
  losses_fall("fact", of_fact, 1);
  losses_fall("danceanyway", of_danceanyway, 3);
}

TEST_F(SeededTraining, EachPlayersLossReachesOnlyItsOwnWeights) {
  const Corpus corpus = walking_corpus();
  Json config = tiny_danceanyway_config();
  config["repletion"].merge_patch({{"pose_weight", 0},
                                   {"leg_weight", 0},
                                   {"liveliness_weight", 0},
                                   {"adversarial_weight", 1},
                                   {"contrast", {{"weight", 0}}}});
  const auto model = untrained("danceanyway", config);
  const nn::Stage stage = model->stages(corpus).at(1);
  const auto figures = [&] {
    torch::manual_seed(0);
    Random random(0);
    return stage.losses(Split::kTraining, random);
  };
  const nn::Losses before = figures();
  before.total.backward();
  // A small step along the gradient must change that player's own loss by just what the gradient promises.
  for (const bool moves_discriminator : {true, false}) {
    const auto step = [&](double size) {
      double promised = 0;
      for (const auto& item : model->named_children()["repletion"]->named_parameters()) {
        if (item.key().starts_with("discriminator") != moves_discriminator) continue;
        item.value().detach().add_(item.value().grad().sign(), size);
        promised += size * item.value().grad().abs().sum().item<double>();
      }
      return promised;
    };
    const char* own = moves_discriminator ? "discriminator" : "generator";
    const double promised = step(1e-4);
    EXPECT_NEAR((figures().figures.at(own) - before.figures.at(own)) / promised, 1, 0.05) << own;
    step(-1e-4);
  }
  for (const nn::Tensor& parameter : model->named_children()["beats"]->parameters())
    EXPECT_FALSE(parameter.grad().defined());
}

TEST_F(SeededTraining, ThePapersAblationsAreRecipes) {
  int count = 0;
  for (const std::string model : {"fact", "danceanyway"}) {
    for (const auto& file :
         std::filesystem::directory_iterator(source_folder() / "recipes" / model / "ablations")) {
      Json config = overridden(model == "fact" ? tiny_fact_config() : tiny_danceanyway_config(),
                               parse_json(read_file(file)));
      // Only their schedules are cut.
      config.merge_patch(parse_json(model == "fact" ? R"({"schedule": {"steps": 1}})"
                                                    : R"({"beats": {"training": {"schedule": {"steps": 1}}},
        "repletion": {"training": {"schedule": {"steps": 1}}}, "trajectory": {"training": {"schedule": {"steps": 1}}}})"));
      const Path run = std::to_string(count++);
      ASSERT_TRUE(train(request(model, run, config)));
      EXPECT_TRUE(dances(run)) << file;
    }
  }
  EXPECT_GE(count, 7);
}

TEST_F(SeededTraining, DanceAnyWaySaysWhichFeaturesItNeeds) {
  Corpus corpus = walking_corpus();
  corpus.music_features = FeatureSet::kTm2d438;
  corpus.tracks[0].features = Matrix::Random(256, 438);
  write_corpus(scratch / "corpus", corpus);
  EXPECT_THAT(error_of([&] {
                train({.model = "danceanyway", .corpus = scratch / "corpus", .run = scratch / "run"});
              }),
              says("corpus", "--music-features danceanyway"));
}

// Never regenerate these files.
TEST_F(SeededTraining, FilesOfFormatVersion4StillOpen) {
  for (const std::string model : {"fact", "danceanyway"}) {
    const Path fixtures = source_folder() / "tests/fixtures/version4";
    std::filesystem::copy(fixtures / model, scratch / model);
    EXPECT_EQ(load_model(scratch / model / "model.safetensors")->spec().music_features,
              FeatureSet::kDanceAnyWay);
    EXPECT_TRUE(dances(model));
    int steps_taken = 0;
    EXPECT_FALSE(train({.model = model,
                        .corpus = fixtures / "corpus.safetensors",
                        .run = scratch / model,
                        .resume = true,
                        .should_stop = [&] { return ++steps_taken == 50; }}));
    // The stored log goes on, near where it left off.
    const auto losses = logged_in(scratch / model, model == "fact" ? "training,loss" : "training,pose");
    ASSERT_EQ(losses.size(), model == "fact" ? 7 : 4);
    EXPECT_NEAR(losses.back(), losses[losses.size() - 2], 0.1);
  }
}

}  // namespace terpsi::test

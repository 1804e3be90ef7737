#include "core/base/npy.hpp"
#include "core/base/text.hpp"
#include "core/pipeline/edit.hpp"
#include "research/training/train.hpp"
#include "tests/support/back_ends.hpp"
#include "tests/support/tiny_model.hpp"

namespace terpsi::test {

class McmTraining : public testing::Test {
 protected:
  McmTraining() {
    set_thread_count(1);
    write_corpus(scratch / "corpus", captioned_corpus());
  }

  [[nodiscard]] TrainRequest request(const Path& run, const Json& config) const {
    return {.model = "mcm",
            .corpus = scratch / "corpus",
            .run = scratch / run,
            .config = scratch.file("tiny.json", config.dump())};
  }

  Scratch scratch;
};

TEST_F(McmTraining, AResumedRunEndsWithTheSameBits) {
  Json config = tiny_mcm_config();
  config["network"]["width"] = config["network"]["hidden"] = 32;  // wide enough for Muon
  ASSERT_TRUE(train(request("whole", config)));
  TrainRequest broken = request("broken", config);
  int steps_taken = 0;
  broken.should_stop = [&] { return ++steps_taken % 3 == 0; };
  while (!train(broken)) broken.resume = true;
  EXPECT_TRUE(read_file(scratch / "whole/checkpoint.safetensors") ==
              read_file(scratch / "broken/checkpoint.safetensors"));
}

TEST_F(McmTraining, ThePapersLayoutLearnsAndEditsThroughClip) {
  Corpus corpus = captioned_corpus();
  corpus.clock = {Clock::Unit::kSeconds, 32};
  write_corpus(scratch / "corpus", corpus);
  const Json config =
      parse_json(R"({"window": {"frames": 24}, "sampling": {"steps": 3, "overlap": 4, "lookahead": 4},
    "network": {"layers": 1, "width": 32, "hidden": 32, "condition_width": 8}, "text": {"width": 8, "hidden": 8, "layers": 1},
    "main": {"batch": 2, "schedule": {"steps": 100, "learning_rate": 0.003}}, "control": {"batch": 2, "schedule": {"steps": 2}}})");
  TrainRequest paper = request("run", config);
  paper.preset = "paper";
  paper.overfit = true;
  paper.clip = source_folder() / "tests/fixtures/clip/whole";
  ASSERT_TRUE(train(paper));
  const auto losses = logged_in(scratch / "run", "training,loss");
  EXPECT_LT(losses[1], 0.3 * losses[0]);
  for (const auto& [name, array] : read_archive(scratch / "run/model.safetensors", kModelFormat).arrays)
    EXPECT_THAT(name, testing::Not(HasSubstr("embedding")));

  // No word of either text is in the corpus.
  const auto model = load_model(scratch / "run/model.safetensors");
  const auto edited = [&](const char* text) {
    return edit(*model, walk(3, 0.2F), 1, 2, {.text = text, .raw = true}).motion;
  };
  EXPECT_GT(largest_gap(edited("Somersault!"), edited("tiptoe")), 1e-4F);
  expect_back_ends_dance_alike(scratch / "run/model.safetensors", 2);
}

TEST_F(McmTraining, PrecomputedFeaturesAreAskedForAndUsed) {
  Corpus corpus = walking_corpus();
  corpus.music_features = FeatureSet::kGiven;
  corpus.given_columns = 7;
  corpus.tracks[0].features = Matrix::Random(256, 7);
  write_corpus(scratch / "corpus", corpus);
  ASSERT_TRUE(train(request("run", tiny_mcm_config())));
  const auto model = load_model(scratch / "run/model.safetensors");
  write_wav(scratch / "song.wav", clicks(steps(0, 0.5, 8), 4));
  const auto danced = [&](Index columns) {
    write_npy(scratch / "song.npy", Array::from(Matrix::Random(100, columns)));
    return dance(*model, scratch / "song.wav", {.raw = true, .features = scratch / "song.npy"}).motion;
  };
  EXPECT_GT(largest_gap(danced(7), danced(7)), 1e-5F);
  EXPECT_THAT(error_of([&] { danced(8); }), says("song.npy", "frames x 7"));
  EXPECT_THAT(error_of([&] { dance(*model, scratch / "song.wav"); }), HasSubstr("--features"));
  EXPECT_THAT(
      error_of([&] { train({.model = "tm2d", .corpus = scratch / "corpus", .run = scratch / "other"}); }),
      HasSubstr("mcm takes them"));
}

// Never regenerate these files.
TEST_F(McmTraining, FilesOfFormatVersion3StillOpen) {
  std::filesystem::copy(source_folder() / "tests/fixtures/version3", scratch / "old");
  const auto model = load_model(scratch / "old/model.safetensors");
  EXPECT_EQ(model->spec().given_columns, 3);
  EXPECT_TRUE(joint_positions(edit(*model, walk(2, 0.1F), 0.5, 1.5).motion).allFinite());
  EXPECT_EQ(read_corpus(scratch / "old/corpus.safetensors").tracks.at(0).features.cols(), 3);
  int steps_taken = 0;
  EXPECT_FALSE(train({.model = "mcm",
                      .corpus = scratch / "old/corpus.safetensors",
                      .run = scratch / "old",
                      .resume = true,
                      .should_stop = [&] { return ++steps_taken == 50; }}));
  const auto losses = logged_in(scratch / "old", "training,loss");
  ASSERT_GE(losses.size(), 3);
  EXPECT_LT(losses.back(), losses.front());
}

}  // namespace terpsi::test

#include "core/pipeline/music.hpp"
#include "research/training/train.hpp"
#include "tests/support/back_ends.hpp"
#include "tests/support/hub.hpp"
#include "tests/support/tiny_model.hpp"

namespace terpsi::test {

class UniMuMoTraining : public testing::Test {
 protected:
  UniMuMoTraining() {
    set_thread_count(1);
    write_corpus(scratch / "corpus", corpus);
  }

  [[nodiscard]] TrainRequest request(const Path& run, const Json& config) const {
    return {.model = "unimumo",
            .corpus = scratch / "corpus",
            .run = scratch / run,
            .config = scratch.file("tiny.json", config.dump())};
  }

  /// Runs the model in every direction.
  void expect_every_direction(const Path& run, int sample_rate) const {
    const auto model = load_model(scratch / run / "model.safetensors");
    const Performance both =
        compose(*model, {.text = "slow techno", .motion_text = "squat", .duration = 2, .raw = true});
    EXPECT_EQ(both.music.rate, sample_rate);
    EXPECT_EQ(both.music.seconds(), 2);
    EXPECT_TRUE(Curve::Map(both.music.samples.data(), Index{2} * sample_rate).allFinite());
    EXPECT_EQ(both.motion.frames(), 60);
    EXPECT_EQ(compose(*model, {.motion = walk(1, 0.2F)}).music.seconds(), 1);
    const Song song = analyze(scratch / "quick.wav");
    EXPECT_TRUE(joint_positions(dance(*model, song, {.duration = 1, .raw = true}).motion).allFinite());
    EXPECT_EQ(through_codec(*model, song, 1.5).seconds(), 1.5);
    EXPECT_NE(caption(*model, song), "");
    EXPECT_NE(caption(*model, squat()), "");
  }

  Scratch scratch;
  Corpus corpus = sounding_corpus(scratch.folder());
};

TEST_F(UniMuMoTraining, EachStageLearnsOneBatchAndLeavesTheCodebooksAlone) {
  TrainRequest whole = request("run", tiny_unimumo_config(60));
  whole.overfit = true;
  nn::Tensor codes;
  const auto codes_in = [&](const Path& run) {
    return nn::to_tensor(read_archive(scratch / run / "checkpoint.safetensors", {"checkpoint", 5})
                             .array("audio.quantizer.level0.codes"));
  };
  int steps_taken = 0;
  whole.should_stop = [&] { return ++steps_taken == 61; };
  for (; !train(whole); whole.resume = true) codes = codes_in("run");
  EXPECT_TRUE(codes.equal(codes_in("run")));
  const auto losses = logged_in(whole.run, "training,loss");
  ASSERT_EQ(losses.size(), 10);
  for (std::size_t stage = 0; stage < 5; ++stage)
    EXPECT_LT(losses[2 * stage + 1], 0.9 * losses[2 * stage]) << stage;
  expect_every_direction("run", kSampleRate);
}

TEST_F(UniMuMoTraining, AResumedRunEndsWithTheSameBits) {
  ASSERT_TRUE(train(request("whole", tiny_unimumo_config())));
  TrainRequest broken = request("broken", tiny_unimumo_config());
  int steps_taken = 0;
  broken.should_stop = [&] { return ++steps_taken % 4 == 0; };
  while (!train(broken)) broken.resume = true;
  EXPECT_TRUE(read_file(scratch / "whole/checkpoint.safetensors") ==
              read_file(scratch / "broken/checkpoint.safetensors"));
}

TEST_F(UniMuMoTraining, ThePaperStartsFromThreeFolders) {
  corpus.clock = {Clock::Unit::kSeconds, 32};
  write_corpus(scratch / "corpus", corpus);
  const Json training = {
      {"batch", 2}, {"tokens", 40}, {"schedule", {{"steps", 30}, {"warmup", 0}, {"learning_rate", 0.02}}}};
  TrainRequest paper =
      request("paper", {{"motion", {{"coder", {{"widths", {8, 8}}}}, {"training", training}}},
                        {"decoder", {{"context", 40}, {"music", {{"tokens", 40}}}, {"joint", training}}},
                        {"captioner", {{"text", {{"words", 12}}}, {"training", training}}}});
  paper.preset = "paper";
  paper.encodec = hub_fixture("encodec");
  EXPECT_THAT(error_of([&] { train(paper); }), says("download facebook/musicgen-small", "'train --t5'"));
  paper.t5 = hub_fixture("t5");
  paper.musicgen = scratch / "absent";
  EXPECT_THAT(error_of([&] { train(paper); }), says("absent", "download facebook/musicgen-small"));
  paper.musicgen = hub_fixture("musicgen");
  ASSERT_TRUE(train(paper));
  // The frozen models stay in their folders.
  for (const auto& [name, array] : read_archive(paper.run / "model.safetensors", kModelFormat).arrays)
    EXPECT_FALSE(name.starts_with("audio") || name.starts_with("decoder.reader.t5")) << name;
  expect_every_direction("paper", 2000);
  expect_back_ends_dance_alike(paper.run / "model.safetensors", 2);
}

TEST_F(UniMuMoTraining, SaysWhatTheCorpusLacks) {
  std::filesystem::remove(scratch / "slow.wav");
  EXPECT_THAT(error_of([&] { train(request("run", tiny_unimumo_config())); }), says("slow.wav", "has gone"));
  write_corpus(scratch / "corpus", captioned_corpus());
  EXPECT_THAT(
      error_of([&] { train({.model = "unimumo", .corpus = scratch / "corpus", .run = scratch / "other"}); }),
      says("corpus", "no sound file"));
}

// Never regenerate these files.
TEST_F(UniMuMoTraining, FilesOfFormatVersion5StillOpen) {
  std::filesystem::copy(source_folder() / "tests/fixtures/version5", scratch / "run");
  expect_every_direction("run", kSampleRate);
  int steps_taken = 0;
  EXPECT_FALSE(train({.model = "unimumo",
                      .corpus = scratch / "run/corpus.safetensors",
                      .run = scratch / "run",
                      .resume = true,
                      .should_stop = [&] { return ++steps_taken == 50; }}));
  // The stored log goes on, near where it left off.
  const auto losses = logged_in(scratch / "run", "training,loss");
  ASSERT_EQ(losses.size(), 11);
  EXPECT_NEAR(losses.back(), losses[9], 1.5);
}

}  // namespace terpsi::test

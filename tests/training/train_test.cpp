#include "terpsi/training/train.hpp"

#include "support/tiny_model.hpp"
#include "terpsi/base/text.hpp"
#include "terpsi/pipeline/dance.hpp"

namespace terpsi::test {

class Training : public testing::Test {
 protected:
  Training() {
    set_thread_count(1);
    write_corpus(scratch / "corpus", walking_corpus());
  }

  [[nodiscard]] TrainRequest request(const Path& run) const {
    return {.model = "tm2d",
            .corpus = scratch / "corpus",
            .run = scratch / run,
            .config = scratch.file("tiny.json", kTinyConfig)};
  }

  /// One figure's values, in order, from a run's CSV.
  [[nodiscard]] std::vector<double> logged(const Path& run, std::string_view figure) const {
    const std::string csv = read_file(scratch / run / "losses.csv");
    std::vector<double> values;
    for (const auto line : split_lines(csv)) {
      if (line.find(figure) != std::string_view::npos)
        values.push_back(parse_number(split(line, ",").back()).value_or(NAN));
    }
    return values;
  }

  Scratch scratch;
};

TEST_F(Training, AResumedRunEndsWithTheSameBits) {
  ASSERT_TRUE(train(request("whole")));
  TrainRequest broken = request("broken");
  int steps_taken = 0;
  broken.should_stop = [&] { return ++steps_taken % 4 == 0; };
  int stops = 0;
  for (; !train(broken); broken.resume = true) ++stops;
  EXPECT_EQ(stops, 6);
  for (const char* name : {"checkpoint.safetensors", "model.safetensors", "losses.csv"}) {
    EXPECT_TRUE(read_file(scratch / "whole" / name) == read_file(scratch / "broken" / name)) << name;
  }
  EXPECT_EQ(logged("whole", "held_out,loss").size(), 2);
}

TEST_F(Training, BothStagesCanLearnOneBatch) {
  TrainRequest overfit = request("run");
  Json config = tiny_config();
  config["tokenizer"]["schedule"]["steps"] = config["prior"]["schedule"]["steps"] = 150;
  overfit.config = scratch.file("longer.json", config.dump());
  overfit.overfit = true;
  ASSERT_TRUE(train(overfit));
  EXPECT_LT(logged("run", "training,joint_error_cm").back(), 1.5);
  EXPECT_LT(logged("run", "training,coarse_nats").back(), 0.1);
}

TEST_F(Training, ALaterStageCanStartFromAnotherModel) {
  ASSERT_TRUE(train(request("first")));
  TrainRequest second = request("second");
  second.seed = 1;
  second.init = scratch / "first/model.safetensors";
  second.from_stage = "prior";
  ASSERT_TRUE(train(second));
  const Archive before = read_archive(second.init, kModelFormat);
  const Archive after = read_archive(scratch / "second/model.safetensors", kModelFormat);
  EXPECT_EQ(before.array("tokenizer.lower.codebook0.codes").values,
            after.array("tokenizer.lower.codebook0.codes").values);
  EXPECT_NE(before.array("prior.start").values, after.array("prior.start").values);
}

TEST_F(Training, ARunIsNeitherOverwrittenNorContinuedOnOtherData) {
  TrainRequest run = request("run");
  run.should_stop = [] { return true; };
  ASSERT_FALSE(train(run));
  EXPECT_THAT(error_of([&] { train(run); }), says("already holds a run", "--resume"));
  Corpus other = walking_corpus();
  other.clips.pop_back();
  write_corpus(run.corpus, other);
  run.resume = true;
  EXPECT_THAT(error_of([&] { train(run); }), HasSubstr("not the corpus that this run was started on"));
}

TEST_F(Training, TheSecondsClockTrainsAndDances) {
  Corpus corpus = walking_corpus();
  corpus.clock = {Clock::Unit::kSeconds, 20};
  for (Clip& clip : corpus.clips) clip.motion = resampled(clip.motion, 20);
  write_corpus(scratch / "corpus", corpus);
  ASSERT_TRUE(train(request("run")));
  const auto model = load_model(scratch / "run/model.safetensors");
  EXPECT_EQ(model->spec().clock, corpus.clock);
  const Motion motion = dance(*model, analyze(clicks(steps(0, 0.55, 10), 5.5))).motion;
  EXPECT_EQ(motion.frames(), 165);
  EXPECT_TRUE(joint_positions(motion).allFinite());
}

// These files were written by the first release. Never regenerate them; add a folder for each new version.
TEST_F(Training, FilesOfFormatVersion1StillOpen) {
  std::filesystem::copy(source_folder() / "tests/fixtures/version1", scratch / "old");
  EXPECT_THAT(names_of(load_model(scratch / "old/model.safetensors")->spec().styles),
              testing::ElementsAre("lock"));
  EXPECT_EQ(read_corpus(scratch / "old/corpus.safetensors").clips.at(0).motion.frames(), 64);
  int steps_taken = 0;
  EXPECT_FALSE(train({.model = "tm2d",
                      .corpus = scratch / "old/corpus.safetensors",
                      .run = scratch / "old",
                      .resume = true,
                      .should_stop = [&] { return ++steps_taken == 50; }}));
  // The log goes on from the stored one, and the loss from where it was.
  const auto losses = logged("old", "training,coarse_nats");
  ASSERT_GE(losses.size(), 3);
  EXPECT_LT(losses.back(), losses.front());
}

}  // namespace terpsi::test

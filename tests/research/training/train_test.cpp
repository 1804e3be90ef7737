#include "research/training/train.hpp"

#include "core/base/text.hpp"
#include "core/pipeline/dance.hpp"
#include "tests/support/tiny_model.hpp"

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

  [[nodiscard]] std::vector<double> logged(const Path& run, std::string_view figure) const {
    return logged_in(scratch / run, figure);
  }

  Scratch scratch;
};

TEST_F(Training, AResumedRunEndsWithTheSameBits) {
  write_corpus(scratch / "corpus", captioned_corpus());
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

TEST_F(Training, ATrainedModelGoesOnWithNewStylesAndWords) {
  ASSERT_TRUE(train(request("dance")));
  Corpus corpus = captioned_corpus();
  corpus.styles = {"glide", "stroll"};
  write_corpus(scratch / "corpus", corpus);
  TrainRequest further = request("further");
  further.from = scratch / "dance/model.safetensors";
  further.config = scratch.file(
      "idle.json",
      R"({"tokenizer": {"schedule": {"steps": 0}}, "prior": {"schedule": {"learning_rate": 0}}})");
  ASSERT_TRUE(train(further));
  const Archive before = read_archive(further.from, {"model", 1});
  const Archive after = read_archive(scratch / "further/model.safetensors", kModelFormat);
  for (const char* name : {"tokenizer.mean", "prior.start"})
    EXPECT_EQ(before.array(name).values, after.array(name).values);
  EXPECT_TRUE(before.array("prior.style_embedding").matrix().row(0) ==
              after.array("prior.style_embedding").matrix().row(1));
  EXPECT_EQ(after.description["actions"], Json({"squat", "stand"}));
  EXPECT_THAT(error_of([&] { act(*load_model(further.from), "squat"); }), HasSubstr("takes no text"));

  further.run = scratch / "wider";
  further.config = scratch.file("wider.json", R"({"prior": {"hidden": 20}})");
  EXPECT_THAT(error_of([&] { train(further); }), says("dance/model.safetensors", "the configuration needs"));
}

TEST_F(Training, ThePapersNetworkLearnsFromItsOwnFeatures) {
  Corpus corpus = captioned_corpus();
  corpus.clock = {Clock::Unit::kSeconds, 60};
  corpus.music_features = FeatureSet::kTm2d438;
  corpus.tracks[0].features = Matrix::Random(256, 438);
  for (Clip& clip : corpus.clips) clip.motion = resampled(clip.motion, 60);
  write_corpus(scratch / "corpus", corpus);
  TrainRequest paper = request("run");
  paper.preset = "paper";
  Json config = parse_json(kTinyConfig);
  config["prior"].update({{"music_layers", 1}, {"text_layers", 1}, {"text_words", 4}});
  config["tokenizer"]["schedule"]["steps"] = config["prior"]["schedule"]["steps"] = 100;
  paper.config = scratch.file("narrow.json", config.dump());
  paper.overfit = true;
  ASSERT_TRUE(train(paper));
  for (const char* figure : {"training,feature_error", "training,coarse_nats"})
    EXPECT_LT(logged("run", figure).back(), logged("run", figure).front()) << figure;
  EXPECT_LE(logged("run", "codes_of_both").at(0), logged("run", "codes_of_actions").at(0));
  const auto model = load_model(scratch / "run/model.safetensors");
  const Sound sound = clicks(steps(0, 0.55, 10), 5.5);
  const Motion motion =
      dance(*model, analyze(sound, {}, FeatureSet::kTm2d438), {.prompts = {{1, 4, "squat"}}}).motion;
  EXPECT_EQ(motion.frames(), 165);
  EXPECT_TRUE(joint_positions(motion).allFinite());
  EXPECT_THAT(error_of([&] { dance(*model, analyze(sound)); }), HasSubstr("tm2d438"));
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

TEST_F(Training, FilesOfFormatVersion2StillOpen) {
  std::filesystem::copy(source_folder() / "tests/fixtures/version2", scratch / "old");
  EXPECT_EQ(act(*load_model(scratch / "old/model.safetensors"), "crouch").motion.frames(), 120);
  const Corpus corpus = read_corpus(scratch / "old/corpus.safetensors");
  EXPECT_THAT(corpus.actions.at(0).captions, testing::ElementsAre("squat"));
  EXPECT_EQ(corpus.wordings.find("squat")->second.text, "get low");
  EXPECT_TRUE(train({.model = "tm2d",
                     .corpus = scratch / "old/corpus.safetensors",
                     .run = scratch / "old",
                     .resume = true}));
  EXPECT_LT(logged("old", "training,text_nats").back(), logged("old", "training,text_nats").front());
}

}  // namespace terpsi::test

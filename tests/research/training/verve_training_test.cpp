#include "core/pipeline/dance.hpp"
#include "research/training/train.hpp"
#include "tests/support/back_ends.hpp"
#include "tests/support/hub.hpp"
#include "tests/support/tiny_model.hpp"

namespace terpsi::test {

class VerveTraining : public testing::Test {
 protected:
  VerveTraining() {
    set_thread_count(1);
    write_corpus(scratch / "corpus", captioned_corpus());
  }

  [[nodiscard]] TrainRequest request(const Path& run, const Json& changes = Json::object()) const {
    return {.model = "verve",
            .corpus = scratch / "corpus",
            .run = scratch / run,
            .config = scratch.file("tiny.json", overridden(tiny_verve_config(), changes).dump())};
  }

  Scratch scratch;
  Song song = analyze(clicks(steps(0, 0.55, 10), 5.5));
};

TEST_F(VerveTraining, AResumedRunEndsWithTheSameBits) {
  TrainRequest whole = request("whole");
  whole.text_encoder = hub_fixture("bert");
  ASSERT_TRUE(train(whole));
  TrainRequest broken = whole;
  broken.run = scratch / "broken";
  broken.should_stop = [] { return true; };
  int stops = 0;
  for (; !train(broken); broken.resume = true) ++stops;
  EXPECT_EQ(stops, 10);
  for (const char* name : {"model.safetensors", "losses.csv"})
    EXPECT_TRUE(read_file(scratch / "whole" / name) == read_file(scratch / "broken" / name)) << name;
  EXPECT_LT(logged_in(scratch / "whole", "summary,joint_error_cm").at(0), 3);
}

TEST_F(VerveTraining, ItCanLearnOneBatch) {
  TrainRequest overfit = request("run", {{"network", {{"schedule", {{"steps", 150}}}}}});
  overfit.overfit = true;
  ASSERT_TRUE(train(overfit));
  EXPECT_LT(logged_in(scratch / "run", "training,unexpected_share").back(), 0.2);
  EXPECT_LT(logged_in(scratch / "run", "training,flow_loss").back(), 0.3)
      << "noise that is left alone scores about 1";
}

TEST_F(VerveTraining, ItsActorLearnsWhatWordsMeanAndNeedsNoTeacherAfterwards) {
  std::filesystem::copy(hub_fixture("bert"), scratch / "bert");
  TrainRequest taught = request("run", parse_json(R"({"reader": {"schedule": {"steps": 100}},
    "actor": {"width": 32, "batch": 8, "word_blur": 0, "schedule": {"steps": 200}}})"));
  taught.text_encoder = scratch / "bert";
  ASSERT_TRUE(train(taught));
  EXPECT_GT(logged_in(scratch / "run", "training,likeness").at(1), 0.7);
  std::filesystem::remove_all(scratch / "bert");
  const auto model = load_model(scratch / "run/model.safetensors");
  const auto lowest_for = [&](const std::string& text) {
    Random random(0);
    return lowest_root(model->actor()->perform({.text = text, .seconds = 1.5}, {}, random), 0, 1.5);
  };
  EXPECT_LT(lowest_for("squat with the left arm up"), 0.7F);
  EXPECT_GT(lowest_for("stand still"), 0.8F);
}

TEST_F(VerveTraining, APretrainedEncoderCanReadInPlaceOfItsOwn) {
  std::filesystem::copy(hub_fixture("bert"), scratch / "bert");
  TrainRequest frozen = request("run", {{"reader", {{"is_distilled", false}}}});
  EXPECT_THAT(error_of([&] { train(frozen); }), HasSubstr("--text-encoder"));
  frozen.text_encoder = scratch / "bert";
  ASSERT_TRUE(train(frozen));
  const auto acted = [&] { return act(*load_model(scratch / "run/model.safetensors"), "squat").motion; };
  EXPECT_TRUE(joint_positions(acted()).allFinite());
  expect_back_ends_dance_alike(scratch / "run/model.safetensors", 3, {.prompts = {{0.5, 2.5, "squat"}}});
  std::filesystem::remove_all(scratch / "bert");
  EXPECT_THAT(error_of(acted), HasSubstr("TERPSI_TEXT_ENCODER"));
}

TEST_F(VerveTraining, ItTrainsAndDancesInSecondsAndWithoutWords) {
  Corpus corpus = walking_corpus();
  corpus.clock = {Clock::Unit::kSeconds, 25};
  for (Clip& clip : corpus.clips) clip.motion = resampled(clip.motion, 25);
  write_corpus(scratch / "corpus", corpus);
  ASSERT_TRUE(train(request("run")));
  const auto model = load_model(scratch / "run/model.safetensors");
  const Motion motion = dance(*model, song).motion;
  EXPECT_EQ(motion.frames(), 165);
  EXPECT_TRUE(joint_positions(motion).allFinite());
  EXPECT_THAT(error_of([&] { act(*model, "squat"); }), HasSubstr("takes no text"));
}

TEST_F(VerveTraining, SettingsThatCannotWorkAreNamed) {
  EXPECT_THAT(error_of([&] {
                train(request("run", {{"codec", {{"code_width", 20}}}}));
              }),
              says("tiny.json", "'codec.code_width' must be between 40 and 128"));
  EXPECT_THAT(error_of([] { preset_config("verve", "paper"); }), HasSubstr("only the preset 'small'"));
}

// Never regenerate these files.
TEST_F(VerveTraining, FilesOfFormatVersion6StillOpen) {
  std::filesystem::copy(source_folder() / "tests/fixtures/version6", scratch / "old");
  const auto model = load_model(scratch / "old/model.safetensors");
  EXPECT_EQ(model->spec().styles.at(0).phrases.size(), 200);
  EXPECT_TRUE(joint_positions(dance(*model, song).motion).allFinite());
  EXPECT_THAT(read_corpus(scratch / "old/corpus.safetensors").clips.at(0).glitches, testing::ElementsAre(10));
  int steps_taken = 0;
  EXPECT_FALSE(train({.model = "verve",
                      .corpus = scratch / "old/corpus.safetensors",
                      .run = scratch / "old",
                      .resume = true,
                      .should_stop = [&] { return ++steps_taken == 50; }}));
  // The stored log goes on, and the loss from where it was.
  const auto losses = logged_in(scratch / "old", "training,unexpected_share");
  ASSERT_GE(losses.size(), 3);
  EXPECT_LT(losses.back(), losses.front());
}

TEST_F(VerveTraining, FilesOfFormatVersion7StillOpen) {
  std::filesystem::copy(source_folder() / "tests/fixtures/version7", scratch / "old");
  const auto model = load_model(scratch / "old/model.safetensors");
  ASSERT_NE(model->actor(), nullptr);
  EXPECT_TRUE(joint_positions(dance(*model, song, {.prompts = {{1, 5, "squat"}}}).motion).allFinite());
  EXPECT_EQ(read_corpus(scratch / "old/corpus.safetensors").actions.at(0).span, Span::kOnce);
  EXPECT_TRUE(train({.model = "verve",
                     .corpus = scratch / "old/corpus.safetensors",
                     .run = scratch / "old",
                     .resume = true}));
  const auto losses = logged_in(scratch / "old", "training,action_miss");
  ASSERT_GE(losses.size(), 2);
  EXPECT_LT(losses.back(), losses.front());
}

}  // namespace terpsi::test

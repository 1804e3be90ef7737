#include "core/base/npy.hpp"
#include "io/formats/bvh/bvh.hpp"
#include "research/corpus/examples.hpp"
#include "research/corpus/prepare.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

class Recordings : public testing::Test {
 protected:
  void record(const std::string& name, const Path& timings, const Path& sounds, const Path& motions) const {
    static_cast<void>(scratch.file(timings / (name + ".TextGrid"), "File type = \"ooTextFile\""));
    write_wav(scratch.file(sounds / (name + ".wav"), ""), clicks({0.3, 1.1, 1.4, 2.9}, 4));
    write_bvh(scratch.file(motions / (name + ".bvh"), ""), walk(4, 0.1F));
  }

  Scratch scratch;
};

TEST_F(Recordings, BothOfBeatsLayoutsAreRead) {
  record("1_a_0_1_1", "beat/1", "beat/1", "beat/1");
  for (const char* name : {"2_b_0_1_1", "2_b_0_2_2", "2_b_0_3_3"})
    record(name, "beat2/textgrid", "beat2/wave16k", "beat2/smplxflame_30");
  std::filesystem::remove(scratch / "beat2/wave16k/2_b_0_3_3.wav");
  static_cast<void>(scratch.file("beat2/train_test_split.csv", "id,type\n2_b_0_1_1,train\n2_b_0_2_2,test\n"));
  std::string warnings;
  const Corpus corpus = prepare_corpus({scratch.folder()}, {Clock::Unit::kSeconds, 20},
                                       [&](std::string_view line) { warnings += line; });
  EXPECT_THAT(warnings, says("2_b_0_3_3.bvh", "sound of this speech is missing"));
  ASSERT_EQ(corpus.clips.size(), 3);
  for (const Clip& clip : corpus.clips) {
    ASSERT_TRUE(corpus.is_speech(clip));
    EXPECT_EQ(corpus.tracks[clip.track].name, clip.name);
    EXPECT_EQ(clip.motion.frames(), 80);
    EXPECT_EQ(clip.held_out, clip.name == "2_b_0_2_2");
  }
}

TEST_F(Recordings, PrecomputedFeaturesAreSpreadOverTheSound) {
  for (const char* name : {"one", "two"}) record(name, "a", "a", "a");
  write_npy(scratch.file("jukebox/one.npy", ""), Array::from(Curve::LinSpaced(400, 0, 1).replicate(1, 5)));
  write_npy(scratch / "jukebox/two.npy", Array::from(Matrix::Ones(400, 6)));
  std::string warnings;
  write_corpus(scratch / "corpus", prepare_corpus_with({scratch.folder()}, {.features = scratch / "jukebox"},
                                                       [&](std::string_view line) { warnings += line; }));
  EXPECT_THAT(warnings, says("two.npy", "frames x 5"));
  EXPECT_THAT(warnings, testing::Not(HasSubstr("one.npy")));
  const Corpus corpus = read_corpus(scratch / "corpus");
  ASSERT_EQ(corpus.music_columns(), 5);
  EXPECT_NEAR(corpus.tracks[0].features(64, 0), 0, 0.01);
  EXPECT_NEAR(corpus.tracks[0].features(96, 0), std::sqrt(3) / 2, 0.01);
  EXPECT_THAT(error_of([&] { prepare_corpus_with({scratch.folder()}, {.features = scratch / "absent"}); }),
              says("absent", "none of the sounds"));
}

TEST(SpeechExamples, KeepTheirOwnSoundAndLendItToNoDance) {
  Corpus corpus = walking_corpus();
  corpus.styles.emplace_back(kSpeechStyle);
  corpus.tracks.push_back({"voice", Curve::LinSpaced(256, 100, 355).replicate(1, 35)});
  corpus.clips.push_back({"talk", walk(8, 0.16F, 32), 16, 2, 1});
  const ExampleSampler sampler(corpus, Split::kTraining, {}, /*with_untimed=*/false);
  Random random(1);
  int speeches = 0;
  for (int draw = 0; draw < 30; ++draw) {
    const auto [motion, conditions] = sampler.sample(64, random);
    if (conditions.styles[0] != 2) {
      EXPECT_LT(conditions.music.maxCoeff(), 2);
      continue;
    }
    ++speeches;
    // The walk goes a centimetre a frame, and the sound counts the frames.
    for (const Index frame : {0, 63})
      EXPECT_NEAR(conditions.music(frame, 0) - 100, 100 * motion.poses[frame].root.z(), 0.01);
  }
  EXPECT_THAT(speeches, testing::AllOf(testing::Gt(4), testing::Lt(17)));
}

}  // namespace terpsi::test

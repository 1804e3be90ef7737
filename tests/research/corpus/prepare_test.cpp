#include "research/corpus/prepare.hpp"

#include "core/audio/demo.hpp"
#include "core/base/npy.hpp"
#include "core/plan/styles.hpp"
#include "io/formats/arrays/layouts.hpp"
#include "io/formats/bvh/bvh.hpp"
#include "io/formats/gltf/glb.hpp"
#include "research/corpus/action_sampler.hpp"
#include "research/corpus/style_figures.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Styles, AreFoundHoweverTheyAreTyped) {
  const std::vector<std::string> styles = {"pop", "la-hiphop", "Tango"};
  EXPECT_EQ(find_style(styles, "LA Hip-Hop"), 1);
  EXPECT_EQ(find_style(styles, "Popping"), 0);
  EXPECT_EQ(find_style(styles, "tango"), 2);
  EXPECT_THAT(error_of([&] { find_style(styles, "krump"); }), says("'krump'", "pop, la-hiphop, Tango"));
  EXPECT_EQ(aist_piece_bpm("mHO3"), 125);
  EXPECT_EQ(aist_piece_bpm("mBR5"), 130);
}

TEST(Styles, AreMeasuredOnTrainingClipsOnly) {
  const Corpus corpus = walking_corpus();
  const double energy = 16 * limb_steps(corpus.clips[1].motion).mean();
  EXPECT_THAT(measure_styles(corpus)[1].energy, testing::Each(testing::DoubleNear(energy, 1e-5)));
}

TEST(Prepare, SortsOutAFolderAndSurvivesTheRoundTrip) {
  const Scratch scratch;
  static_cast<void>(scratch.file("ignore_list.txt", "gLO_sBM_cAll_d01_mLO4_ch03\r\n"));
  static_cast<void>(scratch.file("splits/crossmodal_test.txt", "gLO_sBM_cAll_d01_mLO4_ch02"));
  static_cast<void>(scratch.file("tango/broken.bvh", "HIERARCHY"));
  for (const char* name : {"gLO_sBM_cAll_d01_mLO4_ch01", "gLO_sBM_cAll_d01_mLO4_ch02",
                           "gLO_sBM_cAll_d01_mLO4_ch03", "tango/take", "alone"}) {
    write_bvh(scratch / fmt::format("{}.bvh", name), walk(8, 0.1F));
  }
  write_wav(scratch / "tango/take.wav", demo_track());

  std::string warnings;
  write_corpus(scratch / "corpus",
               prepare_corpus({scratch.folder()}, {}, [&](std::string_view line) { warnings += line; }));
  const Corpus corpus = read_corpus(scratch / "corpus");
  EXPECT_THAT(warnings, says("left out", "broken.bvh"));
  EXPECT_THAT(corpus.styles, testing::ElementsAre("tango", "lock"));
  std::vector<std::string> clips;
  for (const Clip& clip : corpus.clips) {
    clips.push_back(fmt::format("{} {} {} {} {}", clip.name, clip.motion.frames(), clip.style, clip.track,
                                clip.held_out));
  }
  EXPECT_THAT(clips, testing::ElementsAre("alone 256 -1 -1 false", "take 240 0 0 false",
                                          "gLO_sBM_cAll_d01_mLO4_ch01 256 1 -1 false",
                                          "gLO_sBM_cAll_d01_mLO4_ch02 256 1 -1 true"));
  EXPECT_EQ(prepare_corpus({scratch.folder()}, {Clock::Unit::kSeconds, 20}).clips[0].motion.frames(), 160);
  EXPECT_THAT(error_of([&] { prepare_corpus({scratch / "splits"}, {}); }),
              says("splits", "no dance with a known beat"));
}

TEST(Prepare, MarksGlitchesAndWeighsByChoreography) {
  const Scratch scratch;
  static_cast<void>(scratch.file("crossmodal_test.txt", "gLO_sBM_cAll_d09_mLO0_ch02"));
  Motion motion = walk(8, 0.1F);
  for (const char* name : {"gLO_sBM_cAll_d01_mLO4_ch02", "gLO_sBM_cAll_d01_mLO4_ch03",
                           "gLO_sBM_cAll_d02_mLO4_ch03", "gLO_sFM_cAll_d01_mLO4_ch02"})
    write_bvh(scratch / fmt::format("{}.bvh", name), motion);
  motion.poses[80].rotations[kLeftShoulder] = from_rotation_vector({0, 0, 1.4F});
  write_bvh(scratch / "gLO_sFM_cAll_d01_mLO4_ch03.bvh", motion);
  write_corpus(scratch / "corpus", prepare_corpus_with({scratch.folder()}, {.splits_by_choreography = true}));
  const auto clips = read_corpus(scratch / "corpus").clips;
  ASSERT_EQ(clips.size(), 5);
  for (const Clip& clip : clips) {
    EXPECT_EQ(clip.held_out, &clip == clips.data()) << clip.name;
    EXPECT_EQ(clip.glitches, &clip == &clips[4] ? std::vector{5} : std::vector<int>()) << clip.name;
  }
  EXPECT_NEAR(clips[3].weight / clips[1].weight, std::sqrt(2), 1e-6);
}

class Captioned : public testing::Test {
 protected:
  Captioned() { write_bvh(scratch / "gLO_sBM_cAll_d01_mLO4_ch01.bvh", walk(4, 0.1F)); }

  /// Each action as "name kind frames held_out: captions", from the corpus's file.
  std::vector<std::string> actions(const PrepareOptions& options = {}) {
    write_corpus(scratch / "corpus", prepare_corpus_with({scratch.folder()}, options,
                                                         [&](std::string_view line) { warnings += line; }));
    corpus = read_corpus(scratch / "corpus");
    std::vector<std::string> lines;
    for (const Action& action : corpus.actions) {
      lines.push_back(fmt::format("{} {} {} {}: {}", action.name, action.kind, action.motion.frames(),
                                  action.held_out, fmt::join(action.captions, "|")));
    }
    return lines;
  }

  Scratch scratch;
  Corpus corpus;
  std::string warnings;
};

TEST_F(Captioned, ATableCutsTakesAndHoldsThemOutWhole) {
  static_cast<void>(scratch.file("moves/Captions.csv",
                                 "file,caption,start,end,action,split\n"
                                 "a.bvh,walk,,,,\n"
                                 "a.bvh,\"stroll, slowly\",,,,\n"
                                 "a.bvh,step,1,0:02.5,step,\n"
                                 "a.bvh,too late,9,,,\n"
                                 "b.glb,bend,0,1,squat,train\n"
                                 "b.glb,rise,0.5,,squat,test\n"
                                 "absent.bvh,fly,,,,\n"));
  write_bvh(scratch / "moves/a.bvh", walk(4, 0.1F));
  write_glb(scratch / "moves/b.glb", squat());
  EXPECT_THAT(actions(), testing::ElementsAre("a  120 false: walk|stroll, slowly", "a step 45 false: step",
                                              "b squat 30 true: bend", "b squat 31 true: rise"));
  EXPECT_THAT(warnings, says("'too late' from 9 s", "absent.bvh"));
  EXPECT_EQ(corpus.clips.size(), 1);

  const Path chosen = scratch.file("other/mine.csv", "file,caption\nmoves\\a.bvh,march\n");
  const Path wordings =
      scratch.file("other/words.csv", "caption,wording,split\nMarch!,stomp,\nmarch,parade,test\n");
  EXPECT_THAT(actions({.captions = chosen, .wordings = wordings}),
              testing::ElementsAre("a  120 false: march"));
  EXPECT_THAT(vocabulary_of(corpus), testing::ElementsAre("march", "stomp"));
  const Path backwards = scratch.file("bad.csv", "file,caption,start,end\n\na.bvh,walk,2,1");
  EXPECT_THAT(error_of([&] { actions({.captions = backwards}); }), says("bad.csv", "line 3: it ends before"));
}

TEST_F(Captioned, SpansAndPartsGoFromTheTableIntoTheCorpus) {
  write_bvh(scratch / "a.bvh", squat());
  const std::string table =
      "file,caption,Action span,body_part\na.bvh,squat,Once,\na.bvh,reach,held,left arm\n";
  ASSERT_EQ(actions({.captions = scratch.file("a.csv", table)}).size(), 2);
  EXPECT_EQ(corpus.actions[0].span, Span::kOnce);
  EXPECT_EQ(corpus.actions[1].part, BodyPart::kLeftArm);
  EXPECT_LT(lowest_root(corpus.actions[0].whole(), 0, 1.5), 0.6F);
  EXPECT_GT(lowest_root(corpus.actions[1].whole(), 0, 1.5), 0.8F);
  EXPECT_THAT(error_of([&] { actions({.captions = scratch.file("a.csv", table + "a.bvh,nod,twice,")}); }),
              says("line 4", "one of once, held, ongoing, not 'twice'"));
}

TEST_F(Captioned, HumanMl3dIsReadWithItsSplitsAndRanges) {
  static_cast<void>(scratch.file("hml/train.txt", "000001\nM000001\n"));
  static_cast<void>(scratch.file("hml/test.txt", "000002\r\n"));
  std::filesystem::create_directory(scratch / "hml/new_joint_vecs");
  for (const std::string name : {"000001", "M000001", "000002", "000003"}) {
    static_cast<void>(
        scratch.file("hml/texts/" + name + ".txt",
                     "a man walks.#a/DET man/NOUN walk/VERB#0.0#0.0\nhe steps#step/VERB#1.0#3.0\n"
                     "he strolls#stroll/VERB#nan#nan\n"));
    write_npy(scratch / ("hml/new_joint_vecs/" + name + ".npy"), in_layout({walk(4, 0.2F)}, "hml263"));
  }
  write_npy(scratch / "hml/Mean.npy", Array::from(Matrix::Zero(1, 263)));
  EXPECT_THAT(actions(),
              testing::ElementsAre("000001  79 false: a man walks.|he strolls", "000001  40 false: he steps",
                                   "000002  79 true: a man walks.|he strolls", "000002  40 true: he steps"));
  EXPECT_THAT(warnings, testing::Not(HasSubstr("warning")));
  EXPECT_NEAR(corpus.actions[1].motion.poses.back().root.z(), 0.78, 0.03);
}

}  // namespace terpsi::test

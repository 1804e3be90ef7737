#include "terpsi/corpus/prepare.hpp"

#include "support/support.hpp"
#include "terpsi/audio/demo.hpp"
#include "terpsi/corpus/styles.hpp"
#include "terpsi/formats/bvh.hpp"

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

}  // namespace terpsi::test

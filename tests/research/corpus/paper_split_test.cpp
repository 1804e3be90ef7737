#include "research/corpus/paper_split.hpp"

#include <set>

#include "core/base/npy.hpp"
#include "core/base/text.hpp"
#include "io/formats/bvh/bvh.hpp"
#include "research/corpus/examples.hpp"
#include "research/corpus/prepare.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(PaperSplit, NeverHasMusicOrStepsOnBothSidesNorStarvesAStyle) {
  Index held_out = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    std::vector<DanceTake> takes(1 + random.below(40));
    const int pieces = 1 + random.below(25);
    const int choreographies = 1 + random.below(25);
    for (DanceTake& take : takes) {
      const std::string name = fmt::format("m{}_ch{}", random.below(pieces), random.below(choreographies));
      take = take_named(name, random.chance(0.5) ? "salsa" : "tango");
    }
    const auto sides = paper_split(takes);
    std::set<std::string> trained;
    for (std::size_t index = 0; index < takes.size(); ++index) {
      if (sides[index] == SplitSide::kTraining)
        trained.insert({takes[index].style, takes[index].music, takes[index].choreography});
    }
    for (std::size_t index = 0; index < takes.size(); ++index) {
      EXPECT_TRUE(trained.contains(takes[index].style)) << seed;
      if (sides[index] != SplitSide::kHeldOut) continue;
      EXPECT_FALSE(trained.contains(takes[index].music) || trained.contains(takes[index].choreography))
          << seed;
      ++held_out;
    }
  }
  EXPECT_GT(held_out, 200);
}

TEST(ChoreographySplit, HoldsOutEveryTakeOfListedStepsAndOneInTwentyOthers) {
  std::vector<DanceTake> takes;
  for (int steps = 10; steps < 42; ++steps) {
    for (const int piece : {1, 2})
      takes.push_back(take_named(fmt::format("m{}_ch{}", piece, steps), "salsa"));
  }
  takes[0].held_out = true;
  std::vector<std::string> held_out;
  const auto sides = choreography_split(takes);
  for (std::size_t index = 0; index < takes.size(); ++index) {
    if (sides[index] != SplitSide::kTraining) held_out.push_back(takes[index].choreography);
  }
  EXPECT_THAT(held_out, testing::ElementsAre("salsa ch10", "salsa ch10", "salsa ch20", "salsa ch20",
                                             "salsa ch40", "salsa ch40"));
}

TEST(PaperSplit, ReadsNumberedFieldsOnly) {
  EXPECT_EQ(take_named("Anna M02-CH005", "salsa").music, "m2");
  EXPECT_EQ(take_named("Anna M02-CH005", "salsa").choreography, take_named("ch5_bo", "salsa").choreography);
  EXPECT_EQ(take_named("mambo_chacha_m", "salsa").music, "");
  EXPECT_NE(take_named("chacha_1", "salsa").choreography, take_named("chacha_2", "salsa").choreography);
}

TEST(PaperSplit, GivesAistsOfficialTrainingList) {
  SKIP_WITHOUT_REFERENCE_DATA();
  const auto names_in = [](const char* list) {
    const std::string text = read_text(reference_data() / "aistpp/splits" / list);
    const auto names = split(text);
    return std::set<std::string>(names.begin(), names.end());
  };
  auto listed = names_in("crossmodal_val.txt");
  listed.merge(names_in("crossmodal_test.txt"));
  const auto all = names_in("all.txt");
  std::vector<DanceTake> takes;
  takes.reserve(all.size());
  for (const std::string& name : all) takes.push_back(take_named(name, ""));
  const auto own_choice = paper_split(takes);
  EXPECT_NEAR(std::ranges::count(own_choice, SplitSide::kHeldOut), 70, 10);
  EXPECT_NEAR(std::ranges::count(own_choice, SplitSide::kTraining), 980, 10);

  auto take = takes.begin();
  for (const std::string& name : all) (take++)->held_out = listed.contains(name);
  const auto sides = paper_split(takes);
  std::set<std::string> training;
  auto side = sides.begin();
  for (const std::string& name : all) {
    if (*side++ == SplitSide::kTraining) training.insert(name);
  }
  EXPECT_EQ(training, names_in("crossmodal_train.txt"));
}

std::vector<std::string> clips_of(const Corpus& corpus) {
  std::vector<std::string> names;
  names.reserve(corpus.clips.size());
  for (const Clip& clip : corpus.clips) names.push_back(clip.name + (clip.held_out ? " held out" : ""));
  return names;
}

TEST(PaperSplit, KeepsListedMusicFromUnderTrainingDances) {
  const Scratch scratch;
  static_cast<void>(scratch.file("crossmodal_test.txt", "gLO_sBM_cAll_d01_mLO4_ch01\n"));
  for (const char* take : {"mLO4_ch01", "mLO4_ch02", "mLO3_ch01", "mLO3_ch02"})
    write_bvh(scratch / fmt::format("gLO_sBM_cAll_d01_{}.bvh", take), walk(4, 0.1F));
  write_npy(scratch / "mLO3.npy", Array::from(Matrix::Zero(400, 35)));
  write_npy(scratch / "mLO4.npy", Array::from(Matrix::Random(800, 35)));
  const auto loudest_music = [](const Corpus& corpus) {
    const ExampleSampler sampler(corpus, Split::kTraining, {.other_music = 1}, false);
    Random random(1);
    return sampler.sample(600, random).conditions.music.cwiseAbs().maxCoeff();
  };
  std::string told;
  const Corpus by_clips =
      prepare_corpus({scratch.folder()}, {}, [&](std::string_view line) { told += line; });
  EXPECT_EQ(by_clips.clips.size(), 4);
  EXPECT_THAT(told, HasSubstr("with held-out ones: 2; --split paper"));
  EXPECT_GT(loudest_music(by_clips), 0);

  write_corpus(scratch / "corpus", prepare_corpus_with({scratch.folder()}, {.splits_as_paper = true}));
  const Corpus corpus = read_corpus(scratch / "corpus");
  EXPECT_THAT(clips_of(corpus),
              testing::ElementsAre("gLO_sBM_cAll_d01_mLO3_ch02", "gLO_sBM_cAll_d01_mLO4_ch01 held out"));
  EXPECT_EQ(loudest_music(corpus), 0);
}

TEST(PaperSplit, KnowsCopiesOfASoundAsOnePiece) {
  const Scratch scratch;
  for (const auto& [name, bpm] :
       {std::pair("a_ch1", 120.0), {"b", 120.0}, {"c_ch1", 100.0}, {"d", 100.0}, {"e", 100.0}}) {
    write_bvh(scratch / fmt::format("{}.bvh", name), walk(6, 0.1F));
    write_wav(scratch / fmt::format("{}.wav", name), clicks(steps(0, 60 / bpm, 12), 6));
  }
  const Corpus corpus = prepare_corpus_with({scratch.folder()}, {.splits_as_paper = true});
  EXPECT_THAT(clips_of(corpus), testing::ElementsAre("a_ch1 held out", "b held out", "d", "e"));
  for (const Track& track : corpus.tracks) EXPECT_EQ(track.source->held_out, track.name < "c") << track.name;
}

// Never regenerate this file.
TEST(PaperSplit, ACorpusOfVersion5StillOpens) {
  const Corpus corpus = read_corpus(source_folder() / "tests/fixtures/version5/split_corpus.safetensors");
  EXPECT_THAT(clips_of(corpus),
              testing::ElementsAre("gLO_sBM_cAll_d01_mLO3_ch02", "gLO_sBM_cAll_d01_mLO4_ch01 held out"));
  EXPECT_TRUE(!corpus.tracks.at(0).held_out && corpus.tracks.at(1).held_out);
}

}  // namespace terpsi::test

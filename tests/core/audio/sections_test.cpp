#include "io/sound/song_file.hpp"
#include "tests/support/songs.hpp"

namespace terpsi::test {

TEST(Sections, FollowTheFormAndKnowWhatReturns) {
  const auto sections = analyze(song_in_form("vCvbC")).rhythm.sections;
  ASSERT_EQ(sections.size(), 5);
  std::vector<int> kinds;
  for (const SongSection& section : sections) {
    EXPECT_NEAR(section.from, 16 * static_cast<double>(kinds.size()), 0.05);
    kinds.push_back(section.kind);
  }
  EXPECT_THAT(kinds, testing::ElementsAre(0, 1, 0, 2, 1));
  EXPECT_EQ(sections.back().to, 80);
  EXPECT_GT(sections[1].intensity, sections[0].intensity + 0.5);
}

TEST(Sections, AnEvenSongHasOneKindAndNoTop) {
  for (const SongSection& section : analyze(song_in_form("vvv")).rhythm.sections) {
    EXPECT_EQ(section.kind, 0);
    EXPECT_NEAR(section.intensity, 0.5, 0.05);
  }
}

TEST(Sections, CoverShortAndSilentSongsAndBeatsThatRunPastTheEnd) {
  const RhythmHints too_many{.beats = beats_at(steps(0, 0.5, 200))};
  for (const Song& song :
       {analyze(clicks({0, 0.5, 1}, 2)), analyze(clicks({}, 30), too_many), analyze(clicks({}, 3))}) {
    const auto& sections = song.rhythm.sections;
    ASSERT_FALSE(sections.empty());
    EXPECT_EQ(sections.front().from, 0);
    EXPECT_EQ(sections.back().to, song.seconds);
    EXPECT_NEAR(sections.front().intensity, 0.5, 0.01);
  }
}

}  // namespace terpsi::test

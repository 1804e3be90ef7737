#include "io/sound/song_file.hpp"
#include "tests/support/songs.hpp"

namespace terpsi::test {

TEST(Events, APlainSongAndBareClicksHaveNone) {
  for (const Sound& sound :
       {song_in_form("C"), clicks(steps(0, 0.5, 32), 16), clicks(steps(0, 0.9, 18), 16)}) {
    const Rhythm rhythm = analyze(sound).rhythm;
    EXPECT_EQ(rhythm.stops.size(), 0);
    for (const Hit& hit : rhythm.hits) EXPECT_LT(hit.time, 2.1) << "only the song's start is news";
  }
}

TEST(Events, AStopIsFoundAtAnyVolumeButALongSilenceIsNone) {
  for (const float volume : {1.0F, 0.02F}) {
    Sound sound = song_in_form("CC");
    part_of(sound, 0, 32) *= volume;
    part_of(sound, 7.05, 8) *= 0.05F;
    part_of(sound, 18, 26).setZero();
    const auto stops = analyze(sound).rhythm.stops;
    ASSERT_EQ(stops.size(), 1);
    EXPECT_NEAR(stops[0].from, 7.05, 0.06);
    EXPECT_NEAR(stops[0].to, 8, 0.06);
  }
}

TEST(Events, AHitIsFoundWhateverItsPitchOnTheBeatOrOffIt) {
  Sound sound = song_in_form("C");
  const std::map<double, double> pitches = {{5, 60}, {8.25, 500}, {11.5, 5000}};
  for (const auto& [time, hertz] : pitches) add_stab(sound, time, hertz);
  auto hits = analyze(sound).rhythm.hits;
  std::erase_if(hits, [](const Hit& hit) { return hit.time < 2.1; });
  ASSERT_EQ(hits.size(), pitches.size());
  auto hit = hits.begin();
  for (const auto& [time, hertz] : pitches) EXPECT_NEAR((hit++)->time, time, 0.03) << hertz;
}

TEST(Events, AFillIsBusierThanTheBarsAround) {
  Sound sound = song_in_form("C");
  part_of(sound, 9, 10) += Curve::Map(clicks(steps(0, 0.125, 8), 1).samples.data(), kSampleRate);
  const Curve busyness = analyze(sound).rhythm.busyness;
  EXPECT_GT(busyness[95], 0.4F);
  EXPECT_NEAR(busyness[55], 0, 0.1F);
}

}  // namespace terpsi::test

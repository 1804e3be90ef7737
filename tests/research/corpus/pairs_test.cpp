#include "research/corpus/pairs.hpp"

#include "core/motion/clocks/alignment.hpp"
#include "core/motion/clocks/visual_beats.hpp"
#include "core/text/words.hpp"
#include "io/formats/bvh/bvh.hpp"
#include "research/corpus/described_motion.hpp"
#include "research/corpus/prepare.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(MusicCaptions, StateTheFactsInKnownWords) {
  const MusicFacts facts{128, 0.8, "funk {0}", {"guitar", "bass", "drums"}, {"bouncy"}};
  EXPECT_EQ(music_caption(facts), "a fast, lively funk {0} piece with guitar and bass; bouncy");
  EXPECT_EQ(music_caption({70, 1}), "a slow, powerful piece");
  EXPECT_EQ(fmt::format("{} {} {}", tempo_band(92), tempo_band(140), tempo_band(141)),
            "moderate fast racing");
  const Vocabulary known(Vocabulary::gather(varied_music_texts(facts)));
  std::set<std::string> captions;
  Random random(0);
  for (int draw = 0; draw < 100; ++draw) {
    const std::string caption = *captions.insert(varied_music_caption(facts, random)).first;
    EXPECT_THAT(known.read(caption).unknown, testing::IsEmpty());
    EXPECT_THAT(caption, testing::Not(HasSubstr("slow")));
  }
  EXPECT_GT(captions.size(), 70);
}

class Pairing : public testing::Test {
 protected:
  Pairing() {
    std::filesystem::create_directories(scratch / "data/salsa");
    write_bvh(scratch / "data/salsa/take.bvh", walk(10, 0.2F));
    write_wav(scratch / "data/Café.wav", clicks(steps(0.3, 0.58, 26), 15));
  }

  Corpus prepared(const PrepareOptions& options = {}) {
    return prepare_corpus_with({scratch / "data"}, options,
                               [this](std::string_view line) { warnings += line; });
  }

  Scratch scratch;
  std::string warnings;
};

TEST_F(Pairing, MotionWithNoBeatIsAlignedToTheMusic) {
  const Corpus corpus = prepared();
  ASSERT_EQ(corpus.clips.size(), 1);
  const Clip& clip = corpus.clips[0];
  EXPECT_EQ(corpus.styles.at(clip.style), "salsa");
  EXPECT_EQ(clip.track, 0);
  // Its 20 steps, at 120 a minute, now take a beat each at 103.
  EXPECT_NEAR(clip.beats, 20, 1);
  EXPECT_GT(groove(limb_steps(clip.motion), 16), 0.6);
  EXPECT_THAT(error_of([&] { prepared({.pairs = 0}); }), HasSubstr("no dance with a known beat"));

  write_bvh(scratch / "data/gLO_sBM_cAll_d01_mLO4_ch01.bvh", walk(4, 0.1F));
  EXPECT_THAT(prepared().styles, testing::ElementsAre("lock"));
  EXPECT_THAT(prepared({.pairs = 2}).styles, testing::UnorderedElementsAre("lock", "salsa"));
}

TEST_F(Pairing, ATableTellsOfTheMusicAndTheSoundIsFoundAgain) {
  static_cast<void>(
      scratch.file("data/Tracks.csv",
                   "File;Tempo;Genre;Tags\r\nmusic\\CAFE\xCC\x81.mp3;206,5;Drum  & Bass;\"Dark, Loud\"\r\n"));
  write_corpus(scratch / "data/corpus", prepared());
  std::filesystem::copy(scratch / "data/corpus", scratch / "alone");
  const TrackSource source = *read_corpus(scratch / "alone").tracks.at(0).source;
  EXPECT_THAT(music_caption(source.facts),
              testing::MatchesRegex("a racing, [a-z]+ drum & bass piece; dark and loud"));
  EXPECT_NEAR(source.danced_bpm(), 60 / 0.58, 0.5);
  EXPECT_NEAR(recording_of(source, 8000).sound->seconds(), 15, 0.01);

  std::filesystem::rename(scratch / "data", scratch / "moved");
  EXPECT_NEAR(recording_of(*read_corpus(scratch / "moved/corpus").tracks[0].source, 8000).sound->seconds(),
              15, 0.01);
  EXPECT_THAT(error_of([&] { recording_of(source, 8000); }), says("Café.wav", "has gone"));
}

TEST_F(Pairing, ABadTableIsNamedAndTheMusicIsKept) {
  static_cast<void>(scratch.file("data/tracks.csv", "file,bpm,tags\nCafé.wav,brisk,dark\n"));
  EXPECT_NEAR(prepared().tracks.at(0).source->facts.bpm, 60 / 0.58, 0.5);
  EXPECT_THAT(warnings, says("tracks.csv", "line 2: the bpm 'brisk'"));
}

TEST_F(Pairing, OnTheBeatClockTheBarsAgreeAndTheWordsFollowTheTempo) {
  Corpus corpus = sounding_corpus(scratch.folder());
  corpus.tracks[2].source->held_out = true;
  const PairSampler sampler(corpus, Split::kTraining, {}, 0);
  Random random(0);
  for (int draw = 0; draw < 20; ++draw) {
    const auto [example, music] = sampler.sample(64, random);
    EXPECT_EQ(music.track, 1);
    EXPECT_LE(music.first_beat + 4, 12);
    EXPECT_NEAR(example.conditions.cues(0, kBarCue), std::cos(kPi / 2 * music.first_beat), 1e-4);
    EXPECT_NEAR(music.facts.bpm, music.danced_bpm, 1e-6);
  }
}

TEST_F(Pairing, InSecondsTheMotionIsAlignedToTheExcerpt) {
  Corpus corpus = sounding_corpus(scratch.folder());
  corpus.clock = {Clock::Unit::kSeconds, 32};
  corpus.tracks.erase(corpus.tracks.begin() + 1);
  const PairSampler sampler(corpus, Split::kTraining, {.resting = 0, .prompted = 0}, 0);
  Random random(0);
  double distance = 0;
  for (int draw = 0; draw < 6; ++draw) {
    const Motion motion = sampler.sample(160, random).example.motion;
    ASSERT_EQ(motion.frames(), 160);
    distance += mean_beat_distance(steps(60.0 / 135, 60.0 / 135, 10), visual_beats(motion).times) / 6;
  }
  EXPECT_LT(distance, 0.05);  // by chance it is about 0.1
}

TEST(DescribedMotions, AMirroredActionGetsTheOtherSidesCaption) {
  const Corpus corpus = captioned_corpus();
  const DescriptionSampler sampler(corpus, Split::kTraining);
  const auto known = motion_caption_texts(corpus);
  Random random(0);
  int squats = 0;
  for (int draw = 0; draw < 60; ++draw) {
    const auto [motion, caption] = sampler.sample(160, random);
    EXPECT_THAT(known, testing::Contains(caption));
    EXPECT_LE(motion.frames(), 160);
    if (!caption.starts_with("squat")) continue;
    ++squats;
    const WorldPose deepest =
        to_world(std::ranges::min(motion.poses, {}, [](const Pose& pose) { return pose.root.y(); }));
    EXPECT_EQ(deepest.positions[kLeftWrist].y() > deepest.positions[kRightWrist].y(),
              caption.find("left") != std::string::npos);
  }
  EXPECT_GT(squats, 10);
}

}  // namespace terpsi::test

#include "core/pipeline/music.hpp"

#include "core/motion/clocks/alignment.hpp"
#include "research/metrics/timing.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

/// Of the shipped unimumo.
class Composer : public testing::Test {
 protected:
  std::unique_ptr<Model> model = load_model("unimumo");
};

TEST_F(Composer, MusicHasAPulseAtTheTempoAskedForAndItsDanceKeepsIt) {
  const Performance made = compose(*model, {.text = "hip-hop at 104 BPM.", .duration = 12});
  const Rhythm heard = analyze(made.music).rhythm;
  EXPECT_NEAR(made.beats.bpm(), 104, 1e-6);
  EXPECT_NEAR(heard.beats.bpm(), 104, 1);
  EXPECT_GT(heard.pulse.mean(), 0.6);
  const auto lock = metrics::beat_lock({joint_positions(made.motion), made.motion.fps}, heard.beats.times);
  EXPECT_GT(lock->share, 2 * lock->chance);
}

TEST_F(Composer, TheSeedDecidesTheSound) {
  const auto samples = [&](std::uint64_t seed) {
    return compose(*model, {.duration = 1, .seed = seed}).music.samples;
  };
  EXPECT_TRUE(samples(1) == samples(1));
  EXPECT_FALSE(samples(1) == samples(2));
}

TEST_F(Composer, WordsChooseTheTempo) {
  Random random(0);
  for (int draw = 0; draw < 20; ++draw) {
    EXPECT_LT(*model->choose_tempo("slow piano", random), 95);
    EXPECT_GT(*model->choose_tempo("fast piano", random), 112);
  }
}

TEST_F(Composer, MusicForADanceTakesItsTempoAndLeavesItAlone) {
  Motion dance = walk(9, 0.2F);
  dance.fps *= 0.8;
  const Performance made = compose(*model, {.text = "funk with drums", .motion = dance});
  EXPECT_EQ(largest_gap(made.motion, dance), 0);
  EXPECT_NEAR(made.music.seconds(), dance.seconds(), 1e-3);
  EXPECT_NEAR(analyze(made.music).rhythm.beats.bpm(), 96, 1.5);
}

TEST_F(Composer, ASongKeepsItsBeatsThroughTheCodec) {
  const Song song = analyze(source_folder() / "demo/song.opus");
  const auto again = analyze(through_codec(*model, song, 12)).rhythm.beats.times;
  ASSERT_GT(again.size(), 15);
  EXPECT_LT(mean_beat_distance(again, song.rhythm.beats.times), 0.03);
}

TEST_F(Composer, CaptionsNameTheActionOrTheTempo) {
  EXPECT_THAT(caption(*model, act(*load_model("tm2d"), "cartwheel").motion), HasSubstr("cartwheel"));
  EXPECT_THAT(caption(*model, analyze(clicks(steps(0.1, 60.0 / 128, 20), 9))),
              testing::StartsWith("a fast, "));
  EXPECT_NE(caption(*model, Motion{30, {standing_pose()}}), "");
}

TEST_F(Composer, SaysWhatItCannotDo) {
  const auto refusal = [&](const MusicOptions& options) {
    return error_of([&] { compose(*model, options); });
  };
  EXPECT_THAT(refusal({.text = "pianno"}), says("no word of music", "nearest: piano"));
  EXPECT_THAT(refusal({.text = "900 bpm"}), HasSubstr("between 20 and 400"));
  EXPECT_THAT(refusal({.motion_text = "xyzzy"}), HasSubstr("no word of movement"));
  EXPECT_THAT(refusal({.duration = 8000}), HasSubstr("at most 2 hours"));
  EXPECT_THAT(error_of([] { compose(*load_model("tm2d")); }), HasSubstr("tm2d makes no music; unimumo does"));
  EXPECT_THAT(error_of([&] { caption(*model, analyze(clicks({}, 3))); }), HasSubstr("silent"));
  EXPECT_THAT(error_of([&] { caption(*model, squat(), {.start = 2}); }), HasSubstr("past its end"));
}

}  // namespace terpsi::test

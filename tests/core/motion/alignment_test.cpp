#include "core/motion/clocks/alignment.hpp"

#include "core/base/json.hpp"
#include "core/motion/clocks/dance_beats.hpp"
#include "core/motion/clocks/time_warp.hpp"
#include "core/motion/clocks/visual_beats.hpp"
#include "core/plan/retiming.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

/// A body that glides to and fro, and stops short at each of `stops`.
Motion stopping_at(const std::vector<double>& stops, double seconds) {
  const BeatMap map(stops);
  Motion motion{60, {}};
  for (const double time : steps(0, 1.0 / 60, nearest_index(seconds * 60))) {
    const double beat = map.beat_at(time);
    const double share = std::pow(beat - std::floor(beat), 3);
    motion.poses.push_back(standing_pose());
    motion.poses.back().root.x() =
        static_cast<float>(0.3 * (nearest_index(std::floor(beat)) % 2 == 0 ? share : 1 - share));
  }
  return motion;
}

TEST(TimeWarp, CostsWhatDtwPythonFindsAndItsPathAddsUpToThat) {
  for (const Json& entry : parse_json(read_file(source_folder() / "tests/fixtures/dtw/expected.json"))) {
    const Curve query = json_rows(Json::array({entry["query"]})).row(0);
    const Curve reference = json_rows(Json::array({entry["reference"]})).row(0);
    for (const auto& [name, end] : {std::pair("fixed", PathEnd::kFixed), {"open", PathEnd::kOpen}}) {
      const auto [cost, points] = warp_path(query, reference, end);
      EXPECT_DOUBLE_EQ(cost, entry[name].get<double>());
      double sum = std::abs(query[0] - reference[0]);
      for (std::size_t step = 1; step < points.size(); ++step) {
        const auto [row, column] = points[step];
        sum += static_cast<double>(row - points[step - 1][0] + column - points[step - 1][1]) *
               std::abs(query[row] - reference[column]);
      }
      EXPECT_DOUBLE_EQ(sum, cost);
    }
  }
  EXPECT_THAT(error_of([] { warp_path(Curve::Zero(10), Curve::Zero(16), PathEnd::kFixed); }),
              HasSubstr("2/3 to 3/2"));
}

TEST(VisualBeats, TheDirectogramIsOfMovementWhereverItHappens) {
  const Matrix near = (Matrix(3, 3) << 0, 0, 0, 0.5, 0, 0, 0, 0, 0).finished();
  const Matrix moved = directogram(near);
  EXPECT_TRUE(moved.isApprox(directogram(near.array() + 8)));
  EXPECT_NEAR(moved.row(0).sum(), 0.5, 1e-6);
  EXPECT_EQ(moved.row(0).dot(moved.row(1)), 0);
  // A turn back at the same speed is a loss of movement.
  const Curve offsets = kinematic_offsets(moved);
  EXPECT_EQ(offsets[0] + offsets[2], 0);
  EXPECT_GE(offsets[1], 1);
}

TEST(VisualBeats, AreWhereTheBodyStops) {
  const std::vector stops = {0.4, 0.9, 1.5, 1.9, 2.6, 3.0, 3.5};
  EXPECT_THAT(visual_beats(stopping_at(stops, 3.8)).times,
              testing::Pointwise(testing::DoubleNear(0.02), stops));
  EXPECT_THAT(visual_beats({30, std::vector(90, standing_pose())}).times, testing::IsEmpty());
}

TEST(VisualBeats, OfTwoLikePeaksTheOneInStepIsChosen) {
  Curve offsets = Curve::Zero(400);
  for (Index frame = 20; frame < 400; frame += 30) offsets[frame] = 1;
  offsets[207] = offsets[193] = 1.0F;
  EXPECT_THAT(choose_visual_beats(offsets).times,
              testing::Pointwise(testing::DoubleNear(1e-9), steps(1.0 / 3, 0.5, 13)));
}

TEST(DanceBeats, AreFoundFromABobAloneAndFollowItInTime) {
  const auto bobbing = [](double bpm, double delay) {
    Motion motion{30, std::vector(300, standing_pose())};
    for (Index frame = 0; frame < motion.frames(); ++frame)
      motion.poses[frame].root.y() -=
          static_cast<float>(0.05 * std::sin(2 * kPi * (static_cast<double>(frame) / 30 - delay) * bpm / 60));
    return motion;
  };
  for (const double bpm : {76.0, 103.0, 135.0}) {
    const BeatMap beats = dance_beats(bobbing(bpm, 0.2), {});
    EXPECT_NEAR(60 / (beats.time_at(1) - beats.time_at(0)), bpm, 0.5);
    EXPECT_NEAR(beats.time_at(0), 0.2, 0.03) << bpm;
  }
  EXPECT_DOUBLE_EQ(dance_beats({30, std::vector(300, standing_pose())}, {}).time_at(1), 0.5);
}

TEST(Alignment, PutsUnevenStopsOnTheBeatWithinTheLimitsOfSpeed) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    Random random(seed);
    const double period = random.uniform(0.4, 0.7);
    // Longer than one stretch of the warp.
    std::vector stops = {period};
    while (stops.back() < 36) stops.push_back(stops.back() + period * random.uniform(0.8, 1.3));
    const Motion motion = stopping_at(stops, 35);
    const Alignment aligned = align_to_beats(motion, BeatMap::steady(60 / period), 7 * period,
                                             {.accent = seed % 2 == 0 ? 0 : 0.2, .rounds = 2});
    const auto beats = steps(period, period, nearest_index(aligned.motion.seconds() / period) - 2);
    EXPECT_GT(mean_beat_distance(beats, visual_beats(motion).times), 0.08);
    EXPECT_LT(mean_beat_distance(beats, visual_beats(aligned.motion).times), 0.025) << seed;
    EXPECT_NEAR(aligned.frames.back(), static_cast<double>(motion.frames() - 1), kFastestWarp);
    for (std::size_t frame = 1; frame < aligned.frames.size(); ++frame)
      ASSERT_NEAR(aligned.frames[frame] - aligned.frames[frame - 1], 13.0 / 12, 5.0 / 12 + 1e-6);
  }
}

TEST(Alignment, MatchesTheTempoOctaveFirst) {
  const Motion motion = stopping_at(steps(0.55, 0.55, 2), 12);
  for (const auto& [bpm, division] : {std::pair(60.0, 2.0), {120, 1}, {200, 0.5}}) {
    const Alignment aligned = align_to_beats(motion, BeatMap::steady(bpm));
    EXPECT_EQ(aligned.division, division);
    EXPECT_NEAR(visual_beats(aligned.motion).period(), 60 / bpm / division, 0.02) << bpm;
  }
}

TEST(Alignment, ToASongLoopsOrStopsWithIt) {
  const Song song = analyze(clicks(steps(0.2, 0.6, 14), 8));
  std::string warnings;
  const Reporter note = [&](std::string_view line) { warnings += line; };
  EXPECT_EQ(align_to_song(walk(2, 0.2F), song, {.start = 1, .loops = true}, note).motion.frames(), 7 * 30);
  EXPECT_EQ(warnings, "");
  EXPECT_EQ(align_to_song(walk(20, 0.2F), song, {}, note).motion.frames(), 8 * 30);
  EXPECT_THAT(warnings, HasSubstr("the song ends first"));
  EXPECT_EQ(align_to_song({30, std::vector(50, standing_pose())}, song, {}, note).motion.frames(), 50);
  EXPECT_THAT(warnings, HasSubstr("no visual beat"));
  EXPECT_THAT(error_of([&] { align_to_song(walk(2, 0), analyze(clicks({}, 4))); }), HasSubstr("no beat"));
  EXPECT_THAT(error_of([&] { align_to_song(walk(2, 0), song, {.start = 9}); }), HasSubstr("past its end"));
  for (Index frames = 2; frames < 12; ++frames)
    EXPECT_TRUE(joint_positions(align_to_song(random_motion(frames, frames), song).motion).allFinite());
}

}  // namespace terpsi::test

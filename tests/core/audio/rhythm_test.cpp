#include "core/audio/demo.hpp"
#include "io/sound/song_file.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Rhythm, FollowsATempoThatDrifts) {
  std::vector<double> times = {0.5};
  while (times.back() < 39) times.push_back(times.back() + 60 / (100 + 0.6 * times.back()));
  EXPECT_THAT(analyze(clicks(times, 40)).rhythm.beats.times,
              testing::Pointwise(testing::DoubleNear(0.015), times));
}

TEST(Rhythm, FollowsAChangeOfSong) {
  auto times = steps(0.5, 60.0 / 96, 40);
  for (const double time : steps(times.back() + 0.5, 60.0 / 128, 50)) times.push_back(time);
  const auto found = analyze(clicks(times, times.back() + 0.3)).rhythm.beats.times;
  const auto hits = std::ranges::count_if(times, [&](double time) {
    return std::ranges::any_of(found, [&](double beat) { return std::abs(beat - time) < 0.02; });
  });
  EXPECT_GE(hits, 87);
  EXPECT_LE(found.size(), 92);
}

TEST(Rhythm, FindsTheDemoTracksBeatsAndBars) {
  const Rhythm rhythm = analyze(demo_track(kSampleRate)).rhythm;
  EXPECT_NEAR(rhythm.beats.bpm(), kDemoBpm, 0.1);
  EXPECT_THAT(rhythm.beats.times, testing::Pointwise(testing::DoubleNear(0.02), steps(0, 60 / kDemoBpm, 56)));
  for (std::size_t beat = 0; beat < rhythm.beats.places.size(); ++beat)
    EXPECT_EQ(rhythm.beats.places[beat], beat % 4 + 1);
  EXPECT_GT(rhythm.pulse.mean(), 0.95F);
}

TEST(Rhythm, NoiseHasNoPulse) {
  Sound noise = clicks({}, 20);
  Random random(1);
  for (float& sample : noise.samples) sample = static_cast<float>(random.uniform(-0.3, 0.3));
  EXPECT_LT(analyze(noise).rhythm.pulse.mean(), 0.1F);
}

TEST(Rhythm, TheUserOverrulesTheTracker) {
  const Sound sound = clicks(steps(0.2, 0.5, 16), 8);
  const Beats steady = analyze(sound, {.bpm = 60}).rhythm.beats;
  EXPECT_NEAR(steady.bpm(), 60, 1e-6);
  EXPECT_NEAR(std::fmod(steady.times[0], 0.5), 0.2, 0.015);
  const Beats given = analyze(sound, {.beats = Beats{{1, 2, 3.5}, {}}}).rhythm.beats;
  EXPECT_THAT(given.times, testing::ElementsAre(1, 2, 3.5));
  EXPECT_EQ(given.places.size(), 3);
}

TEST(BeatList, IsReadHoweverItWasSaved) {
  const Scratch scratch;
  for (const char* text :
       {"0.5\t4\n1\t1\n1.5\t2\n", "Place,Time (s)\n4,0.5\n1,1\n2,1.5", "time,place\r\n0.5,4\r\n1,1\r\n1.5,2",
        "n,time,place\n1,0.5,4\n2,1.0,1\n3,1.5,2\nTotal,3.0,7", "My song\n\n0,5;4\n1;1\n1,5;2\n;\n",
        "\"0,5\",\"4\"\n\"1\",\"1\"\n\"1,5\",\"2\"", "# beats\n0:00.5 4\n0:01 1 # bar\n0:01.5 2"}) {
    const Beats beats = read_beats(scratch.file("beats", text));
    EXPECT_THAT(beats.times, testing::ElementsAre(0.5, 1, 1.5)) << text;
    EXPECT_THAT(beats.places, testing::ElementsAre(4, 1, 2)) << text;
  }
  for (const char* text : {"0,5\n1\n1,5", "0.5\t0.5\tlabel\n1\t1\tlabel\n1.5\t1.5\tlabel"}) {
    const Beats beats = read_beats(scratch.file("beats", text));
    EXPECT_THAT(beats.times, testing::ElementsAre(0.5, 1, 1.5)) << text;
    EXPECT_THAT(beats.places, testing::IsEmpty()) << text;
  }
}

TEST(BeatList, MistakesAreNamed) {
  const Scratch scratch;
  const auto error_in = [&](const char* text) {
    return error_of([&] { read_beats(scratch.file("x.beats", text)); });
  };
  EXPECT_THAT(error_in("1\n2\noops\n"), says("x.beats: line 3", "'oops'"));
  EXPECT_THAT(error_in("1\n3\n2\n"), says("line 3", "does not come after"));
  EXPECT_THAT(error_in("500\n1000\n1500\n"), HasSubstr("times are in seconds"));
  EXPECT_THAT(error_in("time,place\n#N/A,1\n1.5,2\n2.0,3\n"), says("line 2", "#N/A"));
  EXPECT_THAT(error_in("1\n"), HasSubstr("at least two"));
  EXPECT_THAT(error_in("0,1\n1,2\n2,3\n"), HasSubstr("decimal point"));
}

/// Six beats from 0.5 s at 120 BPM. A row has the {0} index, {1} number, {2} seconds, {3} bar, {4} place and
/// {5} milliseconds.
Beats beats_saved_as(const std::string& title, std::string_view row) {
  std::string text = title;
  for (int beat = 0; beat < 6; ++beat)
    text += fmt::format(fmt::runtime(row), beat, beat + 1, 0.5 + 0.5 * beat, 1 + (beat + 2) / 4,
                        1 + (beat + 2) % 4, 500 + 500 * beat) +
            '\n';
  return read_beats(Scratch().file("beats", text));
}

TEST(BeatList, TimesAreToldFromRowNumbersAndBars) {
  using Forms = std::vector<std::pair<std::string, std::string_view>>;
  const auto times = steps(0.5, 0.5, 6);
  for (const auto& [title, row] :
       Forms{{"#,Time\n", "{1},{2:.2f}"},
             {",time\n", "{0},{2:.1f}"},
             {"", "{1} {2}"},
             {"beat time\n", "{1} {2}"},
             {"120 BPM\n", "{2}"},
             {"Take 2\n", "{2}"},
             {"Tempo: 120\nTime\n", "{2}s"},
             {"#,Name,Start\n", "M{1},,0:0{2:.3f}"},
             {"Nr;Zeit\n", "{1};0:00:0{2:.1f}"},
             {"", "{2}\t{2}\tB\n\\\t100.0\t2000.0"},
             {"n,time_ms\n", "{1},{5}"},
             {"Name\tStart\tDuration\tTime Format\n", "Marker {1}\t0:0{2:.3f}\t0:00.000\tdecimal"},
             {"", "summer.wav,{2:.1f}"},
             {"bar,time\n", "{3},{2:.1f}"}}) {
    const Beats beats = beats_saved_as(title, row);
    EXPECT_THAT(beats.times, testing::Pointwise(testing::DoubleNear(1e-9), times)) << row;
    EXPECT_THAT(beats.places, testing::IsEmpty()) << row;
  }
  for (const auto& [title, row] : Forms{{"", "{2:.1f},\"{3}.{4}\""},
                                        {"", "{3}.{4}\t{2}"},
                                        {"", "{3}:{4}:000 {2}"},
                                        {"bar,beat,time\n", "{3},{4},{2:.1f}"},
                                        {"index,time,beat\n", "{0},{2:.1f},{4}"},
                                        {"", "{2}\t{2}\t{4}"},
                                        {"", ",{2:.1f},\"{4}\""},
                                        {"", "{2} {4} {3}"},
                                        {"", "{2:.1f}，{4}"}}) {
    const Beats beats = beats_saved_as(title, row);
    EXPECT_EQ(beats.times, times) << row;
    EXPECT_THAT(beats.places, testing::ElementsAre(3, 4, 1, 2, 3, 4)) << row;
  }
  EXPECT_THAT(read_beats(Scratch().file("beats", "[0.5, 1.0, 1.5]")).times,
              testing::ElementsAre(0.5, 1, 1.5));
  for (const std::string_view row : {"{3}.{4}", "M{1},,{3}.{4}.00", "{1};00:00:0{1}:15"})
    EXPECT_THAT(error_of([&] { beats_saved_as("", row); }), HasSubstr("ruler set to seconds")) << row;
}

}  // namespace terpsi::test

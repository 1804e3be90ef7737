#include "core/plan/beat_grid.hpp"

#include "tests/support/support.hpp"

namespace terpsi::test {

double grid_bpm(const BeatGrid& grid, double seconds) {
  const double beat = grid.map.beat_at(seconds);
  return 60 / (grid.map.time_at(beat + 1) - grid.map.time_at(beat));
}

TEST(BeatGrid, FastAndSlowSongsGoAtHalfAndDoubleTime) {
  for (const auto& [song, danced] :
       std::map<double, double>{{30, 120}, {60, 120}, {70, 70}, {140, 140}, {170, 85}, {320, 80}}) {
    const BeatGrid grid = beat_grid({steps(3, 60 / song, 64), {}}, 0, 100);
    EXPECT_NEAR(grid_bpm(grid, 10), danced, 1e-6);
    EXPECT_LE(grid.map.time_at(0), 0);
    EXPECT_GE(grid.map.time_at(grid.beats() - 1), 100);
    EXPECT_TRUE(grid.bar_lines[nearest_index(grid.map.beat_at(3))]);
  }
}

TEST(BeatGrid, EachSongOfAMixIsFoldedByItself) {
  auto times = steps(0, 0.5, 80);
  for (const double time : steps(40, 60.0 / 176, 80)) times.push_back(time);
  const BeatGrid grid = beat_grid({times, {}}, 0, 65);
  EXPECT_NEAR(grid_bpm(grid, 10), 120, 1e-6);
  EXPECT_NEAR(grid_bpm(grid, 55), 88, 1e-6);
}

TEST(BeatGrid, AGapInAListIsCountedThrough) {
  const BeatGrid grid = beat_grid({{0, 0.5, 1, 1.5, 6, 6.5, 7, 7.5}, {}}, 0, 8);
  EXPECT_NEAR(grid.map.beat_at(6), 12, 1e-9);
}

}  // namespace terpsi::test

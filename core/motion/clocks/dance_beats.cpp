#include "core/motion/clocks/dance_beats.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace terpsi {
namespace {

/// A swing that recurs with the beat, as it does on average in 198 training clips of AIST++.
struct Habit {
  bool is_bob;  ///< The root's rise, or else the limbs' speed.
  int per_beat;
  double size;
  double phase;  ///< In turns.
};
constexpr std::array kHabits = {Habit{false, 1, 0.09, -0.44}, Habit{false, 2, 0.06, 0.41},
                                Habit{true, 1, 0.09, 0.5}, Habit{true, 2, 0.07, -0.31}};

std::complex<double> turned(double turns) {
  return std::polar(1.0, 2 * std::numbers::pi * turns);
}

/// The Fourier coefficient of `swing`, whose values lie between frames, at so many turns a frame.
std::complex<double> coefficient_of(const Curve& swing, double rate) {
  std::complex<double> sum;
  std::complex<double> wave = turned(-rate / 2);
  const std::complex<double> step = turned(-rate);
  for (const double value : swing) sum += value * std::exchange(wave, wave * step);
  return sum;
}

/// About its mean and of unit length, unless it is next to nothing.
Curve unit_swing(const Curve& values) {
  const Curve swing = values.array() - values.mean();
  return swing / std::max(swing.norm(), 1e-3F);
}

}  // namespace

BeatMap dance_beats(const Motion& motion, std::optional<double> bpm) {
  constexpr double kShortestSeconds = 2;
  constexpr double kLongestSeconds = 120;
  constexpr int kPhases = 32;
  const Motion part{
      motion.fps,
      {motion.poses.begin(),
       motion.poses.begin() + std::min(motion.frames(), nearest_index(kLongestSeconds * motion.fps))}};
  if (part.seconds() < kShortestSeconds || part.frames() < 3) return BeatMap::steady(bpm.value_or(120));
  const Curve heights = to_pose_rows(part).col(1);
  const Curve bob = unit_swing(heights.tail(heights.size() - 1) - heights.head(heights.size() - 1));
  const Curve limbs = unit_swing(limb_steps(part));
  const auto found = [&](const Habit& habit, double tempo) {
    return coefficient_of(habit.is_bob ? bob : limbs, habit.per_beat * tempo / 60 / part.fps);
  };
  const auto power_at = [&](double tempo) {
    double power = 0;
    for (const Habit& habit : kHabits) power += std::norm(found(habit, tempo));
    return power;
  };
  // Fine enough that the last beat is not far off.
  const double step = std::min(0.25, 3 / part.seconds());
  double tempo = bpm.value_or(120);
  if (!bpm && power_at(tempo) > 1e-6)
    tempo = std::ranges::max(steps(70, step, nearest_index(70 / step) + 1), {}, power_at);
  const double phase = std::ranges::max(steps(0, 1.0 / kPhases, kPhases), {}, [&](double shift) {
    double likeness = 0;
    for (const Habit& habit : kHabits)
      likeness += habit.size * (found(habit, tempo) * turned(habit.per_beat * shift - habit.phase)).real();
    return likeness;
  });
  return BeatMap({phase * 60 / tempo, (phase + 1) * 60 / tempo});
}

}  // namespace terpsi

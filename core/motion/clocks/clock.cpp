#include "core/motion/clocks/clock.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "core/base/error.hpp"

namespace terpsi {
namespace {

std::vector<double> source_frames(double fps, const BeatMap& beats, Clock clock, Index frames) {
  auto positions = steps(0, 1, frames);
  for (double& position : positions) position = clock.time_of(position, beats) * fps;
  return positions;
}

}  // namespace

BeatMap::BeatMap(std::vector<double> times) : times_(std::move(times)) {
  if (times_.size() < 2 || std::ranges::adjacent_find(times_, std::greater_equal()) != times_.end()) {
    throw Error("a beat map needs at least two beats, in rising order");
  }
}

BeatMap BeatMap::steady(double bpm) {
  return BeatMap({0, 60 / bpm});
}

double BeatMap::time_at(double beat) const {
  const double low = std::clamp(std::floor(beat), 0.0, static_cast<double>(times_.size() - 2));
  const auto index = static_cast<std::size_t>(low);
  return std::lerp(times_[index], times_[index + 1], beat - low);
}

double BeatMap::beat_at(double seconds) const {
  const auto low = std::upper_bound(times_.begin() + 1, times_.end() - 1, seconds) - 1;
  return static_cast<double>(low - times_.begin()) + (seconds - low[0]) / (low[1] - low[0]);
}

double Clock::time_of(double frame, const BeatMap& beats) const {
  return unit == Unit::kBeats ? beats.time_at(frame / rate) : beats.time_at(0) + frame / rate;
}

double Clock::frame_at(double seconds, const BeatMap& beats) const {
  return rate * (unit == Unit::kBeats ? beats.beat_at(seconds) : seconds - beats.time_at(0));
}

Motion onto_clock(const Motion& motion, const BeatMap& beats, Clock clock, Index frames) {
  return sample_frames(motion, source_frames(motion.fps, beats, clock, frames), clock.nominal_fps());
}

Matrix onto_clock(const Matrix& features, double fps, const BeatMap& beats, Clock clock, Index frames) {
  return sample_rows(smooth(features, 0.5 * fps / clock.nominal_fps()),
                     source_frames(fps, beats, clock, frames));
}

Motion off_clock(const Motion& motion, const BeatMap& beats, Clock clock, double start, double duration,
                 double fps) {
  auto positions = steps(start, 1 / fps, std::max<Index>(1, nearest_index(duration * fps)));
  for (double& position : positions) position = clock.frame_at(position, beats);
  return sample_frames(motion, positions, fps);
}

double groove(const Curve& limb_steps, double frames_per_beat) {
  return groove_along(limb_steps, steps(0, 1 / frames_per_beat, limb_steps.size()));
}

double groove_along(const Curve& limb_steps, std::span<const double> beats) {
  const Curve swing = limb_steps.array() - limb_steps.mean();
  double power = 0;
  for (const int per_beat : {1, 2}) {
    std::complex<double> sum;
    for (int frame = 0; frame < swing.size(); ++frame) {
      sum += double{swing[frame]} * std::polar(1.0, 2 * std::numbers::pi * per_beat * beats[frame]);
    }
    power += std::norm(sum);
  }
  return 2 * power / (static_cast<double>(swing.size()) * swing.squaredNorm() + 1e-9);
}

BeatMap guess_beats(const Motion& motion, std::optional<double> bpm) {
  constexpr double kShortestSeconds = 3;
  constexpr int kPhases = 16;
  if (motion.seconds() < kShortestSeconds || motion.frames() < 3) return BeatMap::steady(bpm.value_or(120));
  const Curve moved = limb_steps(motion);
  double frames_per_beat = 60 * motion.fps / bpm.value_or(120);
  for (const double tempo : steps(70, 0.25, bpm ? 0 : 281)) {
    if (groove(moved, 60 * motion.fps / tempo) > groove(moved, frames_per_beat) + 1e-4)
      frames_per_beat = 60 * motion.fps / tempo;
  }
  const Eigen::ArrayXd swing = moved.cast<double>().array() - moved.mean();
  const Eigen::ArrayXd turns =
      Eigen::ArrayXd::LinSpaced(moved.size(), 0.5, static_cast<double>(moved.size()) - 0.5) / frames_per_beat;
  const double phase = std::ranges::min(steps(0, 1.0 / kPhases, kPhases), {}, [&](double shift) {
    const Eigen::ArrayXd angles = 2 * std::numbers::pi * (turns - shift);
    return (swing * (angles.cos() + (2 * angles).cos())).sum();
  });
  const double period = frames_per_beat / motion.fps;
  return BeatMap({phase * period, (phase + 1) * period});
}

}  // namespace terpsi

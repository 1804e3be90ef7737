#include "core/plan/answering.hpp"

#include <algorithm>
#include <cmath>

#include "core/plan/conditions.hpp"

namespace terpsi {
namespace {

/// The half beat that `seconds` is meant for, in seconds; or the time itself, if it lies between two.
double on_half_beat(const BeatMap& beats, double seconds) {
  constexpr double kFarthestSeconds = 0.045;
  const double nearest = beats.time_at(std::round(2 * beats.beat_at(seconds)) / 2);
  return std::abs(nearest - seconds) <= kFarthestSeconds ? nearest : seconds;
}

}  // namespace

Matrix accents_for(const Rhythm& rhythm, const BeatGrid& grid, Clock clock, Index frames) {
  const auto frame_at = [&](double seconds) {
    return std::clamp(nearest_index(clock.frame_at(on_half_beat(grid.map, seconds), grid.map)), Index{0},
                      frames);
  };
  Matrix accents = Matrix::Zero(frames, kAccentColumns);
  for (Index frame = 0; frame < frames && rhythm.busyness.size() > 0; ++frame) {
    const double time = clock.time_of(static_cast<double>(frame), grid.map);
    const float busyness =
        rhythm.busyness[std::clamp(nearest_index(time * kEnvelopeFps), Index{0}, rhythm.busyness.size() - 1)];
    accents(frame, kSurgeAccent) = std::clamp(1.5F * busyness, -0.7F, 0.6F) *
                                   static_cast<float>(smoothstep(0.1, 0.2, std::abs(busyness)));
  }
  // A dancer's own accents are about as hard as the lightest.
  constexpr double kLightestHit = 1.3;
  constexpr double kHardestHit = 3.3;
  for (const Hit& hit : rhythm.hits) {
    if (const Index frame = frame_at(hit.time); frame > 0 && frame < frames)
      accents(frame, kHitAccent) = static_cast<float>(std::lerp(kLightestHit, kHardestHit, hit.strength));
  }
  for (const Stop& stop : rhythm.stops) {
    // The last note rings on for a moment, and the dancer stops with its attack.
    constexpr double kRingSeconds = 0.09;
    const Index first = frame_at(stop.from - kRingSeconds);
    const Index end = std::max(first, frame_at(stop.to));
    // Braking into a hold is a hit already, and so is setting off from it.
    const Index quiet_from = frame_at(stop.from - 0.4);
    accents.middleRows(quiet_from, std::max(quiet_from, frame_at(stop.to + 0.3)) - quiet_from)
        .rightCols<2>()
        .setZero();
    accents.col(kHoldAccent).segment(first, end - first).setOnes();
  }
  return accents;
}

}  // namespace terpsi

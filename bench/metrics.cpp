// Frames a second at which dance is scored, on one core. The clip is 20 s at 60 fps.

#include <benchmark/benchmark.h>

#include "core/base/random.hpp"
#include "core/motion/skeleton/motion.hpp"
#include "research/metrics/dance_features.hpp"
#include "research/metrics/faults.hpp"
#include "research/metrics/timing.hpp"

namespace terpsi::metrics {
namespace {

/// Random poses, three a second, so that the geometric tests go both ways.
Motion flailing() {
  Random random(1);
  Motion keys{3, std::vector(60, standing_pose())};
  for (Pose& pose : keys.poses) {
    for (Quat& rotation : pose.rotations)
      rotation *= from_rotation_vector(
          Vec3::NullaryExpr([&] { return static_cast<float>(random.uniform(-0.8, 0.8)); }));
  }
  return resampled(keys, kScoringFps);
}

template <typename Work>
void add_benchmark(const std::string& name, Work work) {
  benchmark::RegisterBenchmark(name.c_str(), [work](benchmark::State& state) {
    const Motion motion = flailing();
    for ([[maybe_unused]] auto round : state) work(JointTrack{joint_positions(motion)});
    state.counters["frames"] = {static_cast<double>(motion.frames()),
                                benchmark::Counter::kIsIterationInvariantRate};
  })->Unit(benchmark::kMillisecond);
}

void add_benchmarks() {
  for (const Protocol protocol : {Protocol::kBailando, Protocol::kFact, Protocol::kCorrected}) {
    add_benchmark("features/" + std::string(name_of(protocol)), [protocol](const JointTrack& track) {
      benchmark::DoNotOptimize(dance_features(track, protocol));
    });
  }
  add_benchmark("timing_and_faults", [](const JointTrack& track) {
    benchmark::DoNotOptimize(
        std::tuple(motion_beats(track, Protocol::kBailando), beat_lock(track, steps(0, 0.5, 41)),
                   physical_foot_contact(track, Protocol::kBailando), freezing(track, SpeedUnit::kPerSecond),
                   frozen_share(track), limb_speed(track), jitter(track), foot_slide(track),
                   floor_penetration(track), repeated_share(track)));
  });
}

}  // namespace
}  // namespace terpsi::metrics

int main(int argc, char** argv) {
  terpsi::metrics::add_benchmarks();
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}

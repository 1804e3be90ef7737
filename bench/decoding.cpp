// Token decoding on the tuned path and in eager LibTorch, on one thread: a dance to the demo track.

#include <chrono>

#include "terpsi/audio/demo.hpp"
#include "terpsi/base/watch.hpp"
#include "terpsi/kernels/kernels.hpp"
#include "terpsi/nn/tuned.hpp"
#include "terpsi/pipeline/dance.hpp"
#include "terpsi/training/train.hpp"

namespace terpsi {
namespace {

using Stopwatch = std::chrono::steady_clock;

struct Timed {
  Matrix joints;
  long steps = 0;
  double seconds = 0;  ///< From the first step to the last.
};

Timed time_dance(const Model& model, const Song& song) {
  Timed timed;
  Stopwatch::time_point first;
  const Watch watch([&](std::string_view step, double /*share*/) {
    if (step != "dancing") return true;
    if (timed.steps++ == 0) first = Stopwatch::now();
    timed.seconds = std::chrono::duration<double>(Stopwatch::now() - first).count();
    return true;
  });
  timed.joints = joint_positions(dance(model, song).motion);
  return timed;
}

void compare(const std::string& name, const Song& song) {
  const auto model = load_model(name);
  const Timed tuned = time_dance(*model, song);
  const nn::EagerMode eager_mode;
  const Timed eager = time_dance(*model, song);
  const auto micros = [](const Timed& timed) {
    return 1e6 * timed.seconds / static_cast<double>(timed.steps - 1);
  };
  fmt::print(
      "{}: {:.0f} us a step, eager {:.0f}: {:.1f} times as fast; the dances differ by {:.2g} m at most\n",
      name, micros(tuned), micros(eager), micros(eager) / micros(tuned),
      (tuned.joints - eager.joints).cwiseAbs().maxCoeff());
}

}  // namespace
}  // namespace terpsi

int main() try {
  terpsi::set_thread_count(1);
  const terpsi::Sound demo = terpsi::demo_track();
  const terpsi::Song song = terpsi::analyze(terpsi::for_analysis(
      demo.samples.data(), demo.samples.size() / demo.channels, demo.channels, demo.rate));
  fmt::print("kernels: {}\n", terpsi::kernels::instruction_set());
  for (const char* name : {"tm2d", "unimumo"}) terpsi::compare(name, song);
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}

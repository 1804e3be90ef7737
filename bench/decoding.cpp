// Token decoding on the tuned path and in eager LibTorch, on one thread: a dance to the demo track.

#include <atomic>
#include <chrono>
#include <regex>

#include "terpsi/audio/demo.hpp"
#include "terpsi/base/watch.hpp"
#include "terpsi/kernels/kernels.hpp"
#include "terpsi/models/trainable.hpp"
#include "terpsi/nn/tuned.hpp"
#include "terpsi/pipeline/dance.hpp"
#include "terpsi/training/train.hpp"

namespace {
std::atomic<long> heap_calls = 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-parameter-name):
// glibc's names
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept {
  ++heap_calls;
  return __libc_malloc(size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++heap_calls;
  return __libc_memalign(alignment, size);
}

int posix_memalign(void** result, std::size_t alignment, std::size_t size) noexcept {
  *result = aligned_alloc(alignment, size);
  return *result == nullptr ? ENOMEM : 0;
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-parameter-name)

namespace terpsi {
namespace {

using Stopwatch = std::chrono::steady_clock;

struct Timed {
  Matrix joints;
  long steps = 0;
  long heapless_steps = 0;
  double seconds = 0;  ///< From the first step to the last.
  double whole_seconds = 0;

  [[nodiscard]] double micros() const { return 1e6 * seconds / static_cast<double>(steps - 1); }
};

Timed time_dance(const Model& model, const Song& song) {
  Timed timed;
  Stopwatch::time_point first;
  heap_calls = 0;
  const Watch watch([&](std::string_view step, double /*share*/) {
    if (step != "dancing") return true;
    if (heap_calls.exchange(0) == 0) ++timed.heapless_steps;
    if (timed.steps++ == 0) first = Stopwatch::now();
    timed.seconds = std::chrono::duration<double>(Stopwatch::now() - first).count();
    return true;
  });
  const auto start = Stopwatch::now();
  timed.joints = joint_positions(dance(model, song).motion);
  timed.whole_seconds = std::chrono::duration<double>(Stopwatch::now() - start).count();
  return timed;
}

/// Of the weights that each step reads: packed layers at two bytes, and the tables of logits at four.
std::size_t bytes_per_step(const TrainableModel& model) {
  const std::regex packed(
      R"((prior\.motion_decoder|decoder)\.(self.*|cross\d+\.(query|output))\.weight|(prior\.(motion_decoder|head\d+)|decoder\.(music|motion)\d+).*\.(expand|contract)\.weight)");
  const std::regex tables(R"(prior\.embedding\d+|decoder\..*_tables\.heads)");
  std::size_t bytes = 0;
  for (const auto& [name, tensor] : nn::state_of(model))
    bytes += tensor.numel() * (std::regex_match(name, packed) ? 2 : std::regex_match(name, tables) ? 4 : 0);
  return bytes;
}

/// The least microseconds in which so many bytes are read, from whichever cache they fit.
double micros_to_read(std::size_t bytes) {
  const std::string memory(bytes, 'a');
  double least = INFINITY;
  for (char sought = 'b'; sought <= 'z'; ++sought) {
    const auto start = Stopwatch::now();
    if (memory.find(sought) != std::string::npos) throw Error("the memory has changed");
    least = std::min(least, std::chrono::duration<double, std::micro>(Stopwatch::now() - start).count());
  }
  return least;
}

void compare(std::string_view name, const TrainableModel& model, const Sound& sound) {
  const Song song = analyze(sound, {}, model.spec().music_features);
  nn::pack_weights(model);
  // In turns, and the best of each, since a shared machine's speed drifts.
  constexpr int kRounds = 5;
  Timed tuned;
  Timed eager;
  for (int round = 0; round < 2 * kRounds; ++round) {
    std::optional<nn::EagerMode> eager_mode;
    if (round % 2 == 1) eager_mode.emplace();
    Timed& best = eager_mode ? eager : tuned;
    Timed own = time_dance(model, song);
    if (best.steps == 0 || own.seconds < best.seconds) best = std::move(own);
  }
  const std::size_t bytes = bytes_per_step(model);
  fmt::print(
      "{}: {:.0f} us a step, eager {:.0f}: {:.1f} times as fast; the dances differ by {:.2g} m at most\n",
      name, tuned.micros(), eager.micros(), eager.micros() / tuned.micros(),
      (tuned.joints - eager.joints).cwiseAbs().maxCoeff());
  fmt::print(
      "  {:.1f} times as long as reading its {:.1f} MB; the whole dance takes {:.3f} s for each second\n",
      tuned.micros() / micros_to_read(bytes), 1e-6 * static_cast<double>(bytes),
      tuned.whole_seconds / song.seconds);
  fmt::print("  {} of its {} steps never call the heap; in eager, {}\n", tuned.heapless_steps,
             tuned.steps - 1, eager.heapless_steps);
}

std::unique_ptr<TrainableModel> shipped(std::string_view name) {
  return from_archive(read_archive(shipped_weights(name), kModelFormat));
}

/// With random weights, rounded as a model file would have them.
std::unique_ptr<TrainableModel> tm2d_of_the_paper() {
  ModelSpec spec = shipped("tm2d")->spec();
  spec.config = preset_config("tm2d", "paper");
  spec.clock = {Clock::Unit::kSeconds, 60};
  spec.music_features = FeatureSet::kTm2d438;
  auto model = create_model(spec);
  for (const nn::Tensor& weights : model->parameters()) weights.detach().copy_(weights.to(torch::kHalf));
  model->eval();
  return model;
}

void compare_all() {
  set_thread_count(1);
  const Sound demo = demo_track();
  const Sound sound =
      for_analysis(demo.samples.data(), demo.samples.size() / demo.channels, demo.channels, demo.rate);
  fmt::print("kernels: {}\n", kernels::instruction_set());
  for (const char* name : {"tm2d", "unimumo"}) compare(name, *shipped(name), sound);
  compare("tm2d at the paper's size", *tm2d_of_the_paper(), sound);
}

}  // namespace
}  // namespace terpsi

int main() try { terpsi::compare_all(); } catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}

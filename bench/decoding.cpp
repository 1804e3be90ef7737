// Token decoding on the light back end and in eager LibTorch, on one thread: a dance to the demo track.

#include <chrono>
#include <regex>

#include "core/audio/demo.hpp"
#include "core/base/files.hpp"
#include "core/base/watch.hpp"
#include "core/pipeline/dance.hpp"
#include "core/tensor/kernels.hpp"
#include "research/lessons/models.hpp"
#include "research/training/train.hpp"

namespace terpsi {
namespace {

using Stopwatch = std::chrono::steady_clock;

struct Timed {
  Matrix joints;
  Index steps = 0;
  double seconds = 0;  ///< From the first step to the last.
  double whole_seconds = 0;

  [[nodiscard]] double micros() const { return 1e6 * seconds / static_cast<double>(steps - 1); }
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

void compare(std::string_view name, const TrainableModel& source, const Sound& sound) {
  const Song song = analyze(sound, {}, source.spec().music_features);
  const ScratchFolder scratch;
  write_archive(scratch / "model", kModelFormat, to_archive(source), Precision::kHalf);
  const auto trainable = load_trainable_model((scratch / "model").string());
  const TrainableModel& model = *trainable;
  const auto light_model = load_light_model((scratch / "model").string());
  // In turns, and the best of each, since a shared machine's speed drifts.
  constexpr int kRounds = 5;
  Timed light;
  Timed eager;
  for (int round = 0; round < 2 * kRounds; ++round) {
    Timed& best = round % 2 == 1 ? eager : light;
    Timed own = time_dance(round % 2 == 1 ? static_cast<const Model&>(model) : *light_model, song);
    if (best.steps == 0 || own.seconds < best.seconds) best = std::move(own);
  }
  const std::size_t bytes = bytes_per_step(model);
  fmt::print(
      "{}: {:.0f} us a step, eager {:.0f}: {:.1f} times as fast; the dances differ by {:.2g} m at most\n",
      name, light.micros(), eager.micros(), eager.micros() / light.micros(),
      (light.joints - eager.joints).cwiseAbs().maxCoeff());
  fmt::print(
      "  {:.1f} times as long as reading its {:.1f} MB; the whole dance takes {:.3f} s for each second\n",
      light.micros() / micros_to_read(bytes), 1e-6 * static_cast<double>(bytes),
      light.whole_seconds / song.seconds);
}

std::unique_ptr<TrainableModel> shipped(std::string_view name) {
  return from_archive(read_archive(shipped_weights(name), kModelFormat));
}

/// With random weights.
std::unique_ptr<TrainableModel> tm2d_of_the_paper() {
  ModelSpec spec = shipped("tm2d")->spec();
  spec.config = preset_config("tm2d", "paper");
  spec.clock = {Clock::Unit::kSeconds, 60};
  spec.music_features = FeatureSet::kTm2d438;
  auto model = create_model(spec);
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

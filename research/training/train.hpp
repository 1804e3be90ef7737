#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/progress.hpp"
#include "core/nn/device.hpp"

namespace terpsi {

/// This process's place among those that train one model together.
struct Membership {
  int rank = 0;  ///< From 0. That one writes the run's files, and reports.
  int size = 1;
  std::string address;  ///< Of the machine of rank 0,
  int port = 0;         ///< and where that listens.
  int local_rank = 0;   ///< Among those on this machine. It picks the GPU if the device is plain "cuda".
};

/// From torchrun's RANK, WORLD_SIZE, MASTER_ADDR, MASTER_PORT and LOCAL_RANK. Without WORLD_SIZE, a process
/// is alone.
Membership membership_from_environment();

struct TrainRequest {
  std::string model;
  std::string preset = "small";
  Path corpus;
  Path run;     ///< The folder for checkpoint.safetensors, model.safetensors and losses.csv.
  Path config;  ///< Optional JSON with the settings that differ from the preset.
  std::uint64_t seed = 0;
  /// Continue from the run's checkpoint, with the settings and seed stored there.
  bool resume = false;
  /// Optional model file. Its weights replace the training of the stages before `from_stage`.
  Path init;
  std::string from_stage;
  /// Train on one batch over and over, as a check that the model can learn at all.
  bool overfit = false;
  /// Asked after each step. On true, the run is saved and train() returns.
  std::function<bool()> should_stop = [] { return false; };
  /// Optional model file to train further. Its settings take the place of the preset's.
  Path from;
  /// Optional, for mcm: a Hugging Face folder with CLIP, to read text with.
  Path clip;
  /// For unimumo: the Hugging Face folders that it starts from. Its `paper` preset needs all three.
  Path encodec, musicgen, t5;
  Device device;
  Membership membership;
  /// Batches in each step, over all processes; 0 for one each. The weights depend on it, and not on how many
  /// processes share them.
  int batches = 0;
  /// Optional, for verve: a Hugging Face folder with a BERT model, which teaches it English.
  Path text_encoder;
};

/// Runs a model's stages in order, and returns whether they all finished. With the same thread count,
/// a run that was stopped and resumed ends with the same bits as one that was not.
bool train(const TrainRequest& request, const Reporter& report = report_nothing);

struct StageCost {
  std::string stage;
  int steps = 0;
  /// Floating-point operations in the matrix products of a batch, there and back.
  double batch_operations = 0;
  double update_operations = 0;  ///< The same in the optimiser's step.
};

/// Counts one step of each stage that train() would run from the start, on the CPU. It writes nothing.
std::vector<StageCost> estimate_training(const TrainRequest& request,
                                         const Reporter& report = report_nothing);

/// How many threads LibTorch uses in this process.
void set_thread_count(int threads);

}  // namespace terpsi

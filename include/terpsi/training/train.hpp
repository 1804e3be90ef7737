#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "terpsi/base/error.hpp"
#include "terpsi/base/progress.hpp"

namespace terpsi {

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
};

/// Runs a model's stages in order, and returns whether they all finished. With the same thread count,
/// a run that was stopped and resumed ends with the same bits as one that was not.
bool train(const TrainRequest& request, const Reporter& report = report_nothing);

/// How many threads LibTorch uses in this process.
void set_thread_count(int threads);

}  // namespace terpsi

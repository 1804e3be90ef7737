#pragma once

#include <functional>

#include "terpsi/base/random.hpp"
#include "terpsi/corpus/examples.hpp"
#include "terpsi/nn/tensor.hpp"

namespace terpsi {
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Augmentation, rescaled, calmed, resting, other_arms,
                                                other_music, other_style, prompted, unaccompanied, word_noise,
                                                continued, pulsed, paused, struck, bold)
}  // namespace terpsi

namespace terpsi::nn {

/// AdamW with a linear warm-up, a plateau, and a linear decay to nothing over the second half.
struct Schedule {
  int steps = 0;
  int warmup = 0;
  double learning_rate = 0;
  double weight_decay = 0;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Schedule, steps, warmup, learning_rate, weight_decay)

struct Losses {
  Tensor total;                           ///< The scalar to minimise.
  std::map<std::string, double> figures;  ///< For the log only.
};

/// One part of a model's training: all that the training loop needs to know about it.
struct Stage {
  std::string name;  ///< Also the name of the child module that it trains, unless `module` is given.
  Schedule schedule;
  /// Runs once before the first step, and not on resuming or when starting from a trained model.
  std::function<void(Random&)> begin;
  /// Draws one batch with `random`. Returns no total if the split has nothing to draw.
  std::function<Losses(Split, Random&)> losses;
  /// Optional. Figures about the finished stage, for the log. A stage of no steps has none, unless its module
  /// has no parameters and so is fitted by `begin`.
  std::function<std::map<std::string, double>()> summary;
  /// Moves the layers' matrices by their orthogonalised momentum (Muon), at the size of Adam's steps.
  bool orthogonal = false;
  double momentum = 0.9;  ///< Adam's first beta.
  std::string module;

  [[nodiscard]] const std::string& module_name() const { return module.empty() ? name : module; }
};

/// These throw, naming the setting, if a value is out of range.
void require_range(std::string_view name, double value, double low, double high);
void require_multiple(std::string_view name, int value, std::string_view part_name, int part);
void require_workable(const std::string& stage, const Schedule& schedule);

}  // namespace terpsi::nn

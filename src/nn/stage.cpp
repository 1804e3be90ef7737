#include "terpsi/nn/stage.hpp"

namespace terpsi::nn {

void require_range(std::string_view name, double value, double low, double high) {
  if (!(value >= low && value <= high))
    throw Error("the setting '{}' must be between {} and {}, not {}", name, low, high, value);
}

void require_workable(const std::string& stage, const Schedule& schedule) {
  require_range(stage + ".schedule.steps", schedule.steps, 0, 1e9);
  require_range(stage + ".schedule.warmup", schedule.warmup, 0, 1e9);
  require_range(stage + ".schedule.learning_rate", schedule.learning_rate, 0, 1);
  require_range(stage + ".schedule.weight_decay", schedule.weight_decay, 0, 1);
}

}  // namespace terpsi::nn

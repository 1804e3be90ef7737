#include "core/nn/settings.hpp"

namespace terpsi::nn {

void require_range(std::string_view name, double value, double low, double high) {
  if (!(value >= low && value <= high))
    throw Error("the setting '{}' must be between {} and {}, not {}", name, low, high, value);
}

void require_multiple(std::string_view name, int value, std::string_view part_name, int part) {
  if (value % part != 0) throw Error("the setting '{}' must be a multiple of {}", name, part_name);
}

void require_workable(const std::string& stage, const Schedule& schedule) {
  const std::string name = stage.empty() ? "schedule" : stage + ".schedule";
  require_range(name + ".steps", schedule.steps, 0, 1e9);
  require_range(name + ".warmup", schedule.warmup, 0, 1e9);
  require_range(name + ".learning_rate", schedule.learning_rate, 0, 1);
  require_range(name + ".weight_decay", schedule.weight_decay, 0, 1);
}

}  // namespace terpsi::nn

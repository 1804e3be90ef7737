#include "research/training/loss_log.hpp"

namespace terpsi {

void LossLog::add(const std::map<std::string, double>& figures) {
  for (const auto& [name, value] : figures) sums_[name] += value;
  ++count_;
}

std::string LossLog::flush(std::string_view stage, int step, std::string_view split) {
  std::vector<std::string> parts;
  for (const auto& [name, sum] : sums_) {
    csv_ += fmt::format("{},{},{},{},{:.6g}\n", stage, step, split, name, sum / count_);
    parts.push_back(fmt::format("{} {:.3f}", name, sum / count_));
  }
  sums_.clear();
  count_ = 0;
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace terpsi

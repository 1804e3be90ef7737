#pragma once

#include <map>
#include <string>

#include "core/base/json.hpp"

namespace terpsi {

/// Averages figures between log points and keeps them as CSV: stage, step, split, figure, value.
/// It is stored in the checkpoint, so a resumed run's log has no gaps and no repeats.
class LossLog {
 public:
  void add(const std::map<std::string, double>& figures);

  /// Turns what was added since the last call into rows, and returns the same as a line for people.
  std::string flush(std::string_view stage, int step, std::string_view split);

  [[nodiscard]] const std::string& csv() const { return csv_; }

  NLOHMANN_DEFINE_TYPE_INTRUSIVE(LossLog, csv_, sums_, count_)

 private:
  std::string csv_ = "stage,step,split,figure,value\n";
  std::map<std::string, double> sums_;
  int count_ = 0;
};

}  // namespace terpsi

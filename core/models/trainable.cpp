#include "core/models/trainable.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace terpsi TERPSI_BACK_END {

Json preset_among(std::string_view model, std::string_view name, const Json& small, const Json& paper) {
  if (name != "small" && name != "paper")
    throw Error("{} has the presets 'small' and 'paper', not '{}'", model, excerpt(name));
  return name == "small" ? small : paper;
}

std::vector<std::string> TrainableModel::word_rows() const {
  std::vector<std::string> rows = spec_.words;
  rows.insert(rows.begin(), "");
  return rows;
}

}  // namespace TERPSI_BACK_END

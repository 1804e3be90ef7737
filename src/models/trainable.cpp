#include "terpsi/models/trainable.hpp"

#include <algorithm>

#include "terpsi/base/text.hpp"

namespace terpsi {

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

void TrainableModel::inherit(const TrainableModel& earlier) {
  const torch::NoGradGuard no_gradients;
  const auto sources = nn::state_of(earlier);
  const auto own_rows = row_names();
  const auto earlier_rows = earlier.row_names();
  for (const auto& [tensor_name, tensor] : nn::state_of(*this)) {
    if (!sources.contains(tensor_name)) continue;
    const nn::Tensor& source = sources.at(tensor_name);
    const long first_fixed = own_rows.contains(tensor_name) ? 1 : 0;
    if (source.sizes().slice(first_fixed) != tensor.sizes().slice(first_fixed)) {
      throw Error("its array '{}' is {}, but the configuration needs {}", tensor_name,
                  describe(source.sizes().vec()), describe(tensor.sizes().vec()));
    }
    if (first_fixed == 0) {
      tensor.copy_(source);
      continue;
    }
    const auto& known = earlier_rows.at(tensor_name);
    for (long row = 0; row < tensor.size(0); ++row) {
      const auto found = std::ranges::find(known, own_rows.at(tensor_name)[row]);
      if (found != known.end()) tensor[row].copy_(source[found - known.begin()]);
    }
  }
}

}  // namespace terpsi

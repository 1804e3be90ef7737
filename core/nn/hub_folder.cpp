#include "core/nn/hub_folder.hpp"

#include "core/base/pretrained.hpp"
#include "core/base/system.hpp"
#include "core/base/text.hpp"

namespace terpsi::nn TERPSI_BACK_END {

std::string HubModel::advice() const {
  return fmt::format("download {} from Hugging Face, and name that folder with 'train {}'{}{}", repository,
                     option, variable.empty() ? "" : ", or for a trained model in ", variable);
}

Path HubModel::folder_for(const Path& trained_with) const {
  const auto moved = os::environment_variable(std::string(variable));
  return moved ? Path(*moved) : trained_with;
}

Json hub_config(const Path& folder, const HubModel& model) {
  const Path file = folder / "config.json";
  std::error_code unreadable;
  if (!std::filesystem::exists(file, unreadable))
    throw FileError(folder, "is not a folder with {}'s config.json; {}", model.name, model.advice());
  return about_json_file(file, [&] {
    Json config = parse_json(read_text(file));
    const std::string type = config.value("model_type", std::string(model.type));
    if (!type.starts_with(model.type))
      throw Error("it describes a model of type '{}', not {}", excerpt(type), model.name);
    return config;
  });
}

HubWeights::HubWeights(const Path& folder, std::string_view prefix)
    : folder_(folder), prefix_(prefix), arrays_(read_pretrained(folder, prefix)) {}

Tensor HubWeights::take(const std::string& name, const Shape& shape) {
  if (!has(name)) throw FileError(folder_, "its weights have no '{}{}'", prefix_, name);
  const Array array = std::move(arrays_.extract(name).mapped());
  if (array.shape != shape)
    throw FileError(folder_, "its '{}{}' is {}, but config.json needs {}", prefix_, name,
                    describe(array.shape), describe(shape));
  Tensor tensor = to_tensor(array);
  if (!tensor.isfinite().all().item<bool>())
    throw FileError(folder_, "its '{}{}' has values that are not numbers", prefix_, name);
  return tensor;
}

}  // namespace terpsi::nn

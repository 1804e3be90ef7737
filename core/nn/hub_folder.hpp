#pragma once

#include "core/base/json.hpp"
#include "core/nn/tensor.hpp"

/// Other people's models, in the folders that Hugging Face's `transformers` saves.
namespace terpsi::nn TERPSI_BACK_END {

struct HubModel {
  std::string_view name;        ///< "T5"
  std::string_view type;        ///< What its "model_type" starts with.
  std::string_view repository;  ///< What to download.
  std::string_view option;      ///< Of `terpsi train`.
  std::string_view variable;    ///< Of the environment, for a model that still needs the folder once trained.

  /// "download ..., and name that folder with ...".
  [[nodiscard]] std::string advice() const;
  /// The folder in `variable`, since the one that a model was `trained_with` may have moved.
  [[nodiscard]] Path folder_for(const Path& trained_with) const;
};

/// The folder's config.json. Throws, with the advice, if there is none, or if it is of another model.
Json hub_config(const Path& folder, const HubModel& model);

/// A folder's weights whose names start with a prefix, by the rest of their names.
class HubWeights {
 public:
  HubWeights(const Path& folder, std::string_view prefix);

  [[nodiscard]] bool has(const std::string& name) const { return arrays_.contains(name); }
  /// Once for each name. Throws if it is missing, of another shape, or not finite.
  Tensor take(const std::string& name, const Shape& shape);

 private:
  Path folder_;
  std::string prefix_;
  std::map<std::string, Array> arrays_;
};

}  // namespace terpsi::nn

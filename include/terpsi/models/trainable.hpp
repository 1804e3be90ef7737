#pragma once

#include "terpsi/models/model.hpp"
#include "terpsi/nn/layers.hpp"
#include "terpsi/nn/stage.hpp"

namespace terpsi {

/// A model as the training loop and the model file see it.
class TrainableModel : public Model, public nn::Block {
 public:
  explicit TrainableModel(ModelSpec model_spec) : spec_(std::move(model_spec)) {}

  [[nodiscard]] const ModelSpec& spec() const override { return spec_; }

  /// In the order in which they run. They refer to this model and to `corpus`.
  virtual std::vector<nn::Stage> stages(const Corpus& corpus) = 0;

 private:
  ModelSpec spec_;
};

inline constexpr ArchiveFormat kModelFormat = {"model", 1};

/// The configuration of a model's preset, such as "small".
Json preset_config(std::string_view model, std::string_view preset);

/// A model with random weights. Throws if the configuration is not a workable one.
std::unique_ptr<TrainableModel> create_model(const ModelSpec& spec);

/// A model's description and weights, and back.
Archive to_archive(const TrainableModel& model);
std::unique_ptr<TrainableModel> from_archive(const Archive& archive);

}  // namespace terpsi

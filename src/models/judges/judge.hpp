#pragma once

#include "terpsi/models/trainable.hpp"

namespace terpsi::judges {

class Judge : public TrainableModel {
 public:
  using TrainableModel::TrainableModel;

  [[nodiscard]] Motion dance(const Conditions& /*conditions*/, const Sampling& /*sampling*/,
                             Random& /*random*/) const override {
    throw Error("{} scores motion, and makes none", spec().name);
  }
};

/// `config` if `preset` is "small", which is the only one that a judge has.
Json small_preset(std::string_view preset, Json config);

Json predictor_preset(std::string_view name);
std::unique_ptr<TrainableModel> create_predictor(const ModelSpec& spec);

Json evaluator_preset(std::string_view name);
std::unique_ptr<TrainableModel> create_evaluator(const ModelSpec& spec);

}  // namespace terpsi::judges

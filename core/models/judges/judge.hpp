#pragma once

#include "core/base/text.hpp"
#include "core/models/judges/interfaces.hpp"
#include "core/models/trainable.hpp"

namespace terpsi::judges TERPSI_BACK_END {

class Judge : public TrainableModel {
 public:
  using TrainableModel::TrainableModel;

  [[nodiscard]] Motion dance(const Conditions& /*conditions*/, const Sampling& /*sampling*/,
                             Random& /*random*/) const override {
    throw Error("{} scores motion, and makes none", spec().name);
  }
};

/// `config` if `preset` is "small", which is the only one that a judge has.
inline Json small_preset(std::string_view preset, Json config) {
  if (preset != "small")
    throw Error("this model has only the preset 'small', not '{}'; --config changes its size",
                excerpt(preset));
  return config;
}

Json predictor_preset(std::string_view name);
std::unique_ptr<TrainableModel> create_predictor(const ModelSpec& spec);

Json evaluator_preset(std::string_view name);
std::unique_ptr<TrainableModel> create_evaluator(const ModelSpec& spec);

}  // namespace terpsi::judges

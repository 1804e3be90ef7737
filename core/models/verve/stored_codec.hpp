#pragma once

#include "core/models/verve/config.hpp"
#include "core/motion/layouts/step_codec.hpp"
#include "core/nn/layers.hpp"

namespace terpsi::verve TERPSI_BACK_END {

/// A StepCodec's arrays, as part of a model.
class StoredCodec : public nn::Block {
 public:
  explicit StoredCodec(const CodecConfig& config);

  void set(const StepCodec& codec);
  /// Throws if the arrays are not a codec's.
  [[nodiscard]] StepCodec get() const;

 private:
  static constexpr std::array kCodecArrays = {
      std::pair("mean", &StepCodec::mean),         std::pair("components", &StepCodec::components),
      std::pair("coasting", &StepCodec::coasting), std::pair("curves", &StepCodec::curves),
      std::pair("slots", &StepCodec::slots),       std::pair("deviations", &StepCodec::deviations)};

  std::vector<nn::Tensor> arrays_;
};

}  // namespace terpsi::verve

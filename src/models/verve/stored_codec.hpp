#pragma once

#include "terpsi/models/verve/config.hpp"
#include "terpsi/motion/step_codec.hpp"
#include "terpsi/nn/layers.hpp"

namespace terpsi::verve {

/// A StepCodec's arrays, as part of a model.
class StoredCodec : public nn::Block {
 public:
  explicit StoredCodec(const CodecConfig& config);

  void set(const StepCodec& codec);
  /// Throws if the arrays are not a codec's.
  [[nodiscard]] StepCodec get() const;

 private:
  std::vector<nn::Tensor> arrays_;
};

}  // namespace terpsi::verve

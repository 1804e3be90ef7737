#pragma once

#include "core/models/mcm/config.hpp"
#include "core/nn/layers.hpp"

namespace terpsi::mcm TERPSI_BACK_END {

/// The diffusion step and the texts, as layers read them. Slots are those of Script.
struct Context {
  nn::Tensor vectors;     ///< [batch, slots, condition width]: the step and a text's summary.
  nn::Tensor membership;  ///< [batch, tokens, slots].
  nn::Tensor words;       ///< [batch, slots, words, text width].
};

/// From a hidden sequence, [batch, length, width], to the next. It ends with the window's tokens.
class Layer : public nn::Block {
 public:
  [[nodiscard]] virtual nn::Tensor forward(const nn::Tensor& hidden, const Context& context) const = 0;
};

/// The layers of MWNet, MotionDiffuse or MDM. A control branch needs to know no more of them than this.
class Backbone : public nn::Block {
 public:
  /// Throws if the configuration names no backbone, or a module that there is not.
  Backbone(const NetworkConfig& config, int text_width);

  [[nodiscard]] const std::vector<std::shared_ptr<Layer>>& layers() const { return layers_; }
  /// Whether the layers expect a token for each slot before the window's.
  [[nodiscard]] bool takes_slot_tokens() const { return takes_slot_tokens_; }

 private:
  std::vector<std::shared_ptr<Layer>> layers_;
  bool takes_slot_tokens_;
};

}  // namespace terpsi::mcm

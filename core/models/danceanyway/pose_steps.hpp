#pragma once

#include "core/models/danceanyway/networks.hpp"

/// Small steps that the networks take both when they dance and when they learn.
namespace terpsi::danceanyway TERPSI_BACK_END {

inline nn::Tensor transformed(const nn::Transformer& transformer, const nn::Tensor& input,
                              const nn::Tensor& source = {}) {
  nn::Transformer::State state;
  if (source.defined()) transformer.set_source(state, source, 0);
  return transformer.forward(input, state);
}

inline nn::Tensor unit_bones(const nn::Tensor& poses) {
  const nn::Tensor bones = poses.unflatten(2, {-1, 3});
  return (bones * (bones.square().sum(3, /*keepdim=*/true) + 1e-6).rsqrt()).flatten(2);
}

inline const nn::Tensor& standing_bones() {
  static const nn::Tensor bones = nn::to_tensor(bone_layout::encode({1, {standing_pose()}}))[0].slice(0, 3);
  return bones;
}

/// About zero mean and unit size.
inline nn::Tensor centred(const nn::Tensor& poses) {
  return 3 * (poses - standing_bones());
}

/// Gives every slot the row of `noise` that its phrase numbers.
inline nn::Tensor by_phrase(const nn::Tensor& noise, const BeatSlots& slots) {
  return noise.gather(1, slots.phrases.unsqueeze(2).expand_as(noise));
}

}  // namespace terpsi::danceanyway

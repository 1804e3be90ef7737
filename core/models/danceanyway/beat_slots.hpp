#pragma once

#include "core/models/danceanyway/config.hpp"
#include "core/nn/tensor.hpp"
#include "core/plan/conditions.hpp"

namespace terpsi::danceanyway TERPSI_BACK_END {

/// The beats of each window of a batch, in `window.beats` slots. Spare slots come last.
struct BeatSlots {
  nn::Tensor rows;     ///< [batch, slots]: the row that is nearest to the beat.
  nn::Tensor phrases;  ///< [batch, slots]: its phrase, counted from 0 in each window.
  nn::Tensor is_seed;  ///< [batch, slots, 1].
  nn::Tensor is_new;   ///< [batch, slots, 1]: a beat after the seed.

  /// `cues` are [batch, rows, kCueColumns].
  static BeatSlots find(const nn::Tensor& cues, const WindowConfig& window);

  /// [batch, rows, columns] to [batch, slots, columns]. Spare slots are zero.
  [[nodiscard]] nn::Tensor pick(const nn::Tensor& sequence) const;
};

/// What repletion starts from.
struct Outline {
  nn::Tensor poses;  ///< [batch, rows, columns]: straight lines between the known rows, with the last held.
  nn::Tensor is_known;  ///< [batch, rows, 1].
};

/// From a `seed`, [batch, seed rows, columns], and the new ones among `beat_poses`, which may be undefined.
Outline outline_of(const nn::Tensor& seed, const nn::Tensor& beat_poses, const BeatSlots& slots, Index rows);

}  // namespace terpsi::danceanyway

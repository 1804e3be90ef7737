#pragma once

#include "core/nn/layers.hpp"
#include "core/plan/conditions.hpp"

namespace terpsi::nn TERPSI_BACK_END {

/// Conditions as a network reads them, in rows at its own rate.
struct Accompaniment {
  Tensor music;   ///< [batch, rows, music columns].
  Tensor cues;    ///< [batch, rows, kCueColumns].
  Tensor styles;  ///< [batch, rows], whole numbers.

  [[nodiscard]] Index rows() const { return styles.size(1); }
  /// `count` rows from `first` on. Beyond either end, the nearest `period` rows go on repeating.
  [[nodiscard]] Accompaniment stretch(Index first, Index count, Index period) const;
};

/// How many rows it takes to reach the last of `frames`.
Index rows_over(Index frames, double frames_per_row);

/// A batch of one, with row 0 at frame 0.
Accompaniment accompaniment_of(const Conditions& conditions, double frames_per_row);

Accompaniment batch_of(const std::vector<Accompaniment>& parts);

/// The cues and a learned vector for the style, side by side.
class CueReader : public Module {
 public:
  static constexpr int kStyleColumns = 16;
  static constexpr int kColumns = kCueColumns + kStyleColumns;

  explicit CueReader(Index styles);
  /// [batch, rows, kColumns].
  [[nodiscard]] Tensor forward(const Accompaniment& accompaniment) const;

 private:
  Tensor styles_;
};

}  // namespace terpsi::nn

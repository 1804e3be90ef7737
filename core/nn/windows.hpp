#pragma once

#include "core/nn/accompaniment.hpp"

/// What the models that go on from a seed motion share. They see motion in rows at a rate of their own, and
/// the first three columns of a row are the root's x, y and z in metres.
namespace terpsi::nn TERPSI_BACK_END {

/// Between a motion on a corpus's clock and a model's rows.
struct RowLayout {
  Matrix (*encode)(const Motion&);
  Motion (*decode)(const Matrix&, double fps);
  double frames_per_row;

  /// [rows, columns], with row 0 at frame 0.
  [[nodiscard]] Tensor rows_of(const Motion& motion) const;
  /// The same up to the seed's last frame, and no further. If that makes fewer than `fewest` rows, the first
  /// is held before them.
  [[nodiscard]] Tensor seed_rows(const Motion& seed, Index fewest) const;
  /// How many rows a seed has of its own.
  [[nodiscard]] Index rows_within(const Motion& seed) const;
  /// So many `frames` at `fps`, along cubic curves through `rows`.
  [[nodiscard]] Motion motion_of(const Tensor& rows, Index frames, double fps) const;
};

/// [batch, rows, columns], with the root's x and z as steps from the row before. The first step is 0.
Tensor with_root_steps(const Tensor& rows);
/// The inverse, for rows that follow the row `before`: [batch, 1, columns], with its root's place.
Tensor with_root_places(const Tensor& rows, const Tensor& before);

}  // namespace terpsi::nn

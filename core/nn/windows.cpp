#include "core/nn/windows.hpp"

#include <cmath>

namespace terpsi::nn TERPSI_BACK_END {

Tensor RowLayout::rows_of(const Motion& motion) const {
  const auto frames = steps(0, frames_per_row, rows_over(motion.frames(), frames_per_row));
  return to_tensor(encode(sample_frames(motion, frames, motion.fps / frames_per_row)));
}

Index RowLayout::rows_within(const Motion& seed) const {
  if (seed.poses.empty()) throw Error("this model needs a seed motion to go on from");
  return static_cast<Index>(static_cast<double>(seed.frames() - 1) / frames_per_row + 1e-6) + 1;
}

Tensor RowLayout::seed_rows(const Motion& seed, Index fewest) const {
  const Index own = rows_within(seed);
  return rows_of(seed).index_select(0, ops::arange(std::min<Index>(0, own - fewest), own).clamp_min(0));
}

Motion RowLayout::motion_of(const Tensor& rows, Index frames, double fps) const {
  return sample_frames(decode(to_array(rows).matrix(), fps / frames_per_row),
                       steps(0, 1 / frames_per_row, frames), fps);
}

Tensor with_root_steps(const Tensor& rows) {
  const Tensor root = rows.narrow(2, 0, 3);
  const Tensor before = ops::cat({root.narrow(1, 0, 1), root.slice(1, 0, -1)}, 1);
  return ops::cat({root - before * ops::tensor({1.0F, 0.0F, 1.0F}), rows.slice(2, 3)}, 2);
}

Tensor with_root_places(const Tensor& rows, const Tensor& before) {
  const Tensor root = rows.narrow(2, 0, 3);
  const Tensor travelled = before.narrow(2, 0, 3) + root.cumsum(1) - root;
  return ops::cat({root + travelled * ops::tensor({1.0F, 0.0F, 1.0F}), rows.slice(2, 3)}, 2);
}

}  // namespace terpsi::nn

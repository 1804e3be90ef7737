#include "core/nn/accompaniment.hpp"

#include <cmath>

namespace terpsi::nn TERPSI_BACK_END {

Accompaniment Accompaniment::stretch(Index first, Index count, Index period) const {
  period = std::min(period, rows());
  Tensor index = ops::arange(first, first + count);
  index = ops::where(index < 0, index.remainder(period), index);
  index = ops::where(index >= rows(), (index - rows()).remainder(period) + rows() - period, index);
  return {music.index_select(1, index), cues.index_select(1, index), styles.index_select(1, index)};
}

Index rows_over(Index frames, double frames_per_row) {
  return nearest_index(std::ceil(static_cast<double>(frames - 1) / frames_per_row - 1e-6)) + 1;
}

Accompaniment accompaniment_of(const Conditions& conditions, double frames_per_row) {
  const auto frames = steps(0, frames_per_row, rows_over(conditions.frames(), frames_per_row));
  std::vector<std::int64_t> styles;
  styles.reserve(frames.size());
  for (const double frame : frames)
    styles.push_back(conditions.styles[std::min(nearest_index(frame), conditions.frames() - 1)]);
  // Smoothed, so that an onset between two rows still counts.
  const Matrix music = frames_per_row > 1 ? smooth(conditions.music, 0.4 * frames_per_row) : conditions.music;
  return {to_tensor(sample_rows(music, frames)).unsqueeze(0),
          to_tensor(sample_rows(conditions.cues, frames)).unsqueeze(0), ops::tensor(styles).unsqueeze(0)};
}

Accompaniment batch_of(const std::vector<Accompaniment>& parts) {
  const auto joined = [&](Tensor Accompaniment::*field) {
    std::vector<Tensor> tensors;
    tensors.reserve(parts.size());
    for (const Accompaniment& part : parts) tensors.push_back(part.*field);
    return ops::cat(tensors);
  };
  return {joined(&Accompaniment::music), joined(&Accompaniment::cues), joined(&Accompaniment::styles)};
}

CueReader::CueReader(Index styles)
    : styles_(register_parameter("styles", training_noise({styles, kStyleColumns}))) {}

Tensor CueReader::forward(const Accompaniment& accompaniment) const {
  return ops::cat({accompaniment.cues, ops::embedding(styles_, accompaniment.styles)}, 2);
}

}  // namespace terpsi::nn

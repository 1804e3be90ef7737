#pragma once

#include "core/motion/layouts/stage_layout.hpp"
#include "core/motion/layouts/step_codec.hpp"

/// The joints' axes of stage_layout, as a StepCodec is fitted to them and reads them.
namespace terpsi {

inline constexpr Index kAxisColumns = stage_layout::kColumns - stage_layout::kRootColumns;

/// How far each stored axis moves the joints. The floor keeps twists, which move none but are seen.
const RowVector& axis_weights();
Matrix weighted_axes(const Matrix& features);
/// Weighted axes times this are those of the mirror image.
Matrix axis_mirror();

}  // namespace terpsi

#pragma once

#include "core/base/signal.hpp"

/// HumanML3D's 263 features of 22 joints, and TM2D's 287 of all 24. Positions are frames x 3 for each
/// joint, in metres, Y up. docs/research/data.md lists the columns.
namespace terpsi::humanml_layout {

struct Variant {
  Index joints;
  double fps;

  [[nodiscard]] constexpr Index columns() const { return 12 * joints - 1; }
};

inline constexpr Variant kHumanMl3d = {22, 20};
inline constexpr Variant kTm2d = {24, 60};

inline constexpr Index kRootColumns = 4;
inline constexpr Index kContactColumns = 4;

/// `positions` of 22 joints with HumanML3D's bone lengths, and their lowest point on the floor.
Matrix on_standard_skeleton(const Matrix& positions);

/// A row for each pose but the last, after the motion is turned to start at the origin facing +Z.
Matrix encode(const Matrix& positions);

/// A pose for each row.
Matrix decode(const Matrix& features);

}  // namespace terpsi::humanml_layout

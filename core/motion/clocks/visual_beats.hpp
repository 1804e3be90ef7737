#pragma once

#include "core/motion/skeleton/motion.hpp"

/// UniMuMo's visual beats: the moments at which a body is seen to brake, chosen to be strong and even.
namespace terpsi {

inline constexpr double kVisualFps = 60;
inline constexpr Index kDirections = 18;

/// (Frames - 1) x kDirections: the metres that the joints of `positions` (frames x 3 joints) move in each
/// direction. The directions point to a cube's six faces and twelve edges.
Matrix directogram(const Matrix& positions);

/// For each frame of the positions, the mean loss of movement over the directions. The 99th percentile is 1.
Curve kinematic_offsets(const Matrix& directogram);

struct VisualBeats {
  std::vector<double> times;      ///< Seconds, rising, at least a quarter of a second apart.
  std::vector<double> strengths;  ///< Their offsets, up to 1.

  /// The median gap in seconds, or 0 with fewer than two beats.
  [[nodiscard]] double period() const;
};

/// The chain of peaks in `offsets` (at kVisualFps) with the greatest sum of strength and of evenness, which
/// is how well the offsets nearby repeat after each gap.
VisualBeats choose_visual_beats(const Curve& offsets);

/// All three steps. A motion that is still has none.
VisualBeats visual_beats(const Motion& motion);

}  // namespace terpsi

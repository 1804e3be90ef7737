#pragma once

#include "io/pictures/mesh_painter.hpp"

namespace terpsi {

/// Fills `canvas` with the mannequin in `pose`, its shadow and the floor, seen from the front.
/// The camera looks at the floor point `focus` (metres) from a little above, and shows about 2.5 m of height.
/// It rises with a jump that would leave the picture.
void draw_stage(Canvas& canvas, const Pose& pose, const Vec3& focus, MeshPainter& painter);

}  // namespace terpsi

#pragma once

#include <array>
#include <vector>

#include "core/motion/skeleton/skeleton.hpp"
#include "io/pictures/canvas.hpp"

namespace terpsi {

/// Draws the mannequin's triangles with a depth buffer, finer than the canvas for smooth edges. A stage
/// needs no more of a 3D renderer than this. It keeps its buffers for the next
/// picture.
class MeshPainter {
 public:
  /// `points` are the vertices as pixel x, y and depth; `colours` their premultiplied red, green, blue and
  /// alpha in 0..255.
  void paint(Canvas& canvas, std::vector<Vec3> points, const std::vector<Eigen::Vector4f>& colours);

 private:
  void fill(const std::array<Vec3, 3>& at, const std::array<Eigen::Array4f, 3>& colours);

  int width_ = 0;  // of the fine picture
  int height_ = 0;
  std::vector<std::uint32_t> fine_;
  std::vector<float> depths_;
};

}  // namespace terpsi

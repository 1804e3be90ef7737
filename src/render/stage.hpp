#pragma once

#include <cairo.h>

#include <memory>

#include "terpsi/motion/skeleton.hpp"

namespace terpsi {

/// A Cairo image of 32-bit pixels, and a context that draws on it.
class Canvas {
 public:
  Canvas(int width, int height);

  [[nodiscard]] cairo_t* context() const { return context_.get(); }
  [[nodiscard]] cairo_surface_t* surface() const { return cairo_get_target(context()); }
  [[nodiscard]] int width() const { return cairo_image_surface_get_width(surface()); }
  [[nodiscard]] int height() const { return cairo_image_surface_get_height(surface()); }
  /// Premultiplied ARGB, row after row.
  [[nodiscard]] std::uint32_t* pixels() const;

 private:
  std::shared_ptr<cairo_t> context_;
};

/// Fills `canvas` with the mannequin in `pose`, its shadow and the floor, seen from the front.
/// The camera looks at the floor point `focus` (metres) from a little above, and shows about 2.5 m of height.
/// It rises with a jump that would leave the picture.
void draw_stage(const Canvas& canvas, const Pose& pose, const Vec3& focus);

}  // namespace terpsi

#pragma once

#include <cairo.h>

#include <cstdint>
#include <memory>
#include <string>

#include "terpsi/base/error.hpp"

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

  /// In the context's font and colour, from the left end of its baseline. It need not be valid UTF-8.
  void write(double x, double y, const std::string& text) const;
  void save_png(const Path& file) const;

 private:
  std::shared_ptr<cairo_t> context_;
};

/// A dark page with a title at its top. What is written on it next is light, and 14 pixels high.
Canvas titled_sheet(int width, int height_below_title, const std::string& title);
inline constexpr int kTitleHeight = 30;

}  // namespace terpsi

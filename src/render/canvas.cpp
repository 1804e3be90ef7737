#include "canvas.hpp"

#include "terpsi/base/files.hpp"
#include "terpsi/base/text.hpp"

namespace terpsi {

Canvas::Canvas(int width, int height) {
  cairo_surface_t* image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
  context_.reset(cairo_create(image), cairo_destroy);
  cairo_surface_destroy(image);
  if (cairo_status(context()) != CAIRO_STATUS_SUCCESS)
    throw Error("a picture of {} x {} cannot be made", width, height);
}

std::uint32_t* Canvas::pixels() const {
  cairo_surface_flush(surface());
  return reinterpret_cast<std::uint32_t*>(cairo_image_surface_get_data(surface()));
}

void Canvas::write(double x, double y, const std::string& text) const {
  // Text that is not valid UTF-8 would put Cairo in a lasting error state, so it is tried on the side first.
  const Canvas trial(1, 1);
  cairo_show_text(trial.context(), text.c_str());
  cairo_move_to(context(), x, y);
  cairo_show_text(context(),
                  (cairo_status(trial.context()) == CAIRO_STATUS_SUCCESS ? text : excerpt(text)).c_str());
  cairo_new_path(context());
}

void Canvas::save_png(const Path& file) const {
  std::string png;
  const auto append = [](void* target, const unsigned char* bytes, unsigned count) {
    static_cast<std::string*>(target)->append(bytes, bytes + count);
    return CAIRO_STATUS_SUCCESS;
  };
  const cairo_status_t status = cairo_surface_write_to_png_stream(surface(), append, &png);
  if (status != CAIRO_STATUS_SUCCESS)
    throw FileError(file, "cannot be drawn: {}", cairo_status_to_string(status));
  write_file(file, png);
}

Canvas titled_sheet(int width, int height_below_title, const std::string& title) {
  Canvas sheet(width, kTitleHeight + height_below_title);
  cairo_t* pen = sheet.context();
  cairo_set_source_rgb(pen, 0.11, 0.12, 0.16);
  cairo_paint(pen);
  cairo_select_font_face(pen, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size(pen, 14);
  cairo_set_source_rgb(pen, 0.92, 0.92, 0.95);
  sheet.write(8, 20, title);
  return sheet;
}

}  // namespace terpsi

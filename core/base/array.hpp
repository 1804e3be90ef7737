#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/signal.hpp"

namespace terpsi {

using Shape = std::vector<std::int64_t>;

/// An n-dimensional array in C order. Every stored number type is read as float.
struct Array {
  Shape shape;
  std::vector<float> values;

  static Array from(const Matrix& matrix);
  /// The first dimension as rows and all the others as columns.
  [[nodiscard]] Matrix matrix() const;
};

/// Throws, naming the first such row as a `row_name` counted from 0, if a value is NaN or infinite.
void require_finite(const Matrix& rows, std::string_view row_name);

/// "720 x 17 x 3".
std::string describe(const Shape& shape);

/// Reads raw `bytes` of a NumPy type such as "<f4". Throws if their count does not fit the shape.
Array decode_array(std::string_view bytes, std::string_view type, Shape shape, bool fortran_order = false);

/// The bytes of a contiguous container, in this machine's (little-endian) order.
template <typename Values>
std::string_view bytes_of(const Values& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(*values.data())};
}

/// Takes pieces from the front of a file's bytes, and throws where the file is cut short.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  std::string_view take(std::uint64_t count);
  /// A little-endian unsigned number of `size` bytes.
  std::uint64_t number(int size);
  /// Up to the next newline, which is dropped.
  std::string_view line();
  [[nodiscard]] std::string_view rest() const { return bytes_.substr(position_); }
  [[nodiscard]] std::size_t position() const { return position_; }

 private:
  std::string_view bytes_;
  std::size_t position_ = 0;
};

}  // namespace terpsi

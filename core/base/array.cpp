#include "core/base/array.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace terpsi {
namespace {

static_assert(std::endian::native == std::endian::little, "the file writers assume a little-endian machine");

std::size_t element_count(const Shape& shape) {
  std::size_t count = 1;
  for (const auto size : shape) {
    if (size < 0 || static_cast<std::size_t>(size) > limits::kFileBytes / std::max<std::size_t>(count, 1)) {
      throw Error("an array claims the impossible shape {}", describe(shape));
    }
    count *= size;
  }
  return count;
}

template <typename Stored>
std::vector<float> widen(std::string_view bytes, std::size_t count, bool big_endian) {
  if (bytes.size() != count * sizeof(Stored)) {
    throw Error("an array needs {} bytes but has {}", count * sizeof(Stored), bytes.size());
  }
  std::vector<float> values(count);
  for (std::size_t index = 0; index < count; ++index) {
    std::array<char, sizeof(Stored)> raw{};
    std::memcpy(raw.data(), bytes.data() + index * raw.size(), raw.size());
    if (big_endian) std::ranges::reverse(raw);
    if constexpr (std::is_same_v<Stored, Eigen::half>) {
      values[index] = Eigen::numext::bit_cast<Eigen::half>(std::bit_cast<std::uint16_t>(raw));
    } else {
      values[index] = static_cast<float>(std::bit_cast<Stored>(raw));
    }
  }
  return values;
}

std::vector<float> from_fortran_order(const std::vector<float>& values, const Shape& shape) {
  std::vector<float> result(values.size());
  for (std::size_t source = 0; source < values.size(); ++source) {
    std::size_t left = source;
    std::size_t target = 0;
    for (const auto size : shape) {
      target = target * size + left % size;
      left /= size;
    }
    result[target] = values[source];
  }
  return result;
}

std::vector<float> widen_any(std::string_view bytes, std::string_view type, std::size_t count) {
  const bool big_endian = type.starts_with('>');
  const auto kind = trim(type, "<>|=");
  if (kind == "f2") return widen<Eigen::half>(bytes, count, big_endian);
  if (kind == "bf2") return widen<Eigen::bfloat16>(bytes, count, big_endian);
  if (kind == "f4") return widen<float>(bytes, count, big_endian);
  if (kind == "f8") return widen<double>(bytes, count, big_endian);
  if (kind == "i1") return widen<std::int8_t>(bytes, count, big_endian);
  if (kind == "i2") return widen<std::int16_t>(bytes, count, big_endian);
  if (kind == "u2") return widen<std::uint16_t>(bytes, count, big_endian);
  if (kind == "u4") return widen<std::uint32_t>(bytes, count, big_endian);
  if (kind == "u8") return widen<std::uint64_t>(bytes, count, big_endian);
  if (kind == "i4") return widen<std::int32_t>(bytes, count, big_endian);
  if (kind == "i8") return widen<std::int64_t>(bytes, count, big_endian);
  if (kind == "u1" || kind == "b1") return widen<std::uint8_t>(bytes, count, big_endian);
  throw Error("arrays of type '{}' cannot be read", excerpt(type));
}

}  // namespace

Array Array::from(const Matrix& matrix) {
  return {{matrix.rows(), matrix.cols()}, {matrix.data(), matrix.data() + matrix.size()}};
}

Matrix Array::matrix() const {
  const Index rows = shape.empty() ? 1 : shape[0];
  return Eigen::Map<const Matrix>(values.data(), rows, rows == 0 ? 0 : std::ssize(values) / rows);
}

void require_finite(const Matrix& rows, std::string_view row_name) {
  for (Index row = 0; row < rows.rows(); ++row) {
    if (!rows.row(row).allFinite())
      throw Error("it has values that are not numbers (NaN or infinite), first in {} {}", row_name, row);
  }
}

std::string describe(const Shape& shape) {
  return shape.empty() ? "a single number" : fmt::format("{}", fmt::join(shape, " x "));
}

Array decode_array(std::string_view bytes, std::string_view type, Shape shape, bool fortran_order) {
  if (shape.size() > limits::kNesting) throw Error("an array claims {} dimensions", shape.size());
  const auto count = element_count(shape);
  auto values = widen_any(bytes, type, count);
  if (fortran_order) values = from_fortran_order(values, shape);
  return {std::move(shape), std::move(values)};
}

std::string_view ByteReader::take(std::uint64_t count) {
  if (count > rest().size()) throw Error("the file is cut short: it ends at byte {}", bytes_.size());
  position_ += count;
  return bytes_.substr(position_ - count, count);
}

std::uint64_t ByteReader::number(int size) {
  std::uint64_t value = 0;
  std::memcpy(&value, take(size).data(), size);
  return value;
}

std::string_view ByteReader::line() {
  const auto text = take(rest().find('\n'));
  take(1);
  return text;
}

}  // namespace terpsi

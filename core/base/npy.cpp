#include "core/base/npy.hpp"

#include <cmath>
#include <fstream>

#include "core/base/files.hpp"
#include "core/base/npy_bytes.hpp"
#include "core/base/pickle.hpp"
#include "core/base/text.hpp"

namespace terpsi {
namespace {

constexpr std::string_view kNpyMagic = "\x93NUMPY";

/// The text between the first `open` after `key` and the `close` that follows it.
std::string_view npy_field(std::string_view header, std::string_view key, char open, char close) {
  const auto at = header.find(fmt::format("'{}'", key));
  const auto start = at == std::string_view::npos ? at : header.find(open, at + key.size() + 2);
  if (start == std::string_view::npos) throw Error("the NumPy header has no '{}'", key);
  return trim(header.substr(start + 1, header.find(close, start + 1) - start - 1));
}

std::string_view take_npy_header(ByteReader& reader) {
  if (!reader.rest().starts_with(kNpyMagic)) throw Error("is not a NumPy .npy file");
  reader.take(kNpyMagic.size());
  const auto major_version = reader.number(2) & 0xFF;
  return reader.take(reader.number(major_version == 1 ? 2 : 4));
}

Shape npy_shape(std::string_view header) {
  Shape shape;
  for (const auto word : split(npy_field(header, "shape", '(', ')'), ", L")) {
    const auto size = parse_number(word);
    if (!size || std::abs(*size) > 1e15) throw Error("the NumPy header has the size '{}'", excerpt(word));
    shape.push_back(nearest_index(*size));
  }
  return shape;
}

Array parse_npy(std::string_view bytes) {
  ByteReader reader(bytes);
  const auto header = take_npy_header(reader);
  return decode_array(reader.rest(), npy_field(header, "descr", '\'', '\''), npy_shape(header),
                      npy_field(header, "fortran_order", ':', ',').starts_with("True"));
}

}  // namespace

Array read_npy(const Path& file) {
  return about_file(file, [&] { return parse_npy(read_file(file)); });
}

std::map<std::string, Array> read_npy_arrays(const Path& file) {
  const std::string bytes = read_file(file);
  return about_file(file, [&] {
    ByteReader reader(bytes);
    if (npy_field(take_npy_header(reader), "descr", '\'', '\'') == "|O")
      return unpickle_arrays(reader.rest());
    std::map<std::string, Array> arrays;
    arrays[""] = parse_npy(bytes);
    return arrays;
  });
}

Shape read_npy_shape(const Path& file) {
  require_readable(file);
  std::string start(4096, ' ');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  ByteReader reader(start);
  return about_file(file, [&] { return npy_shape(take_npy_header(reader)); });
}

std::optional<Array> numbers_in_npy(std::string_view bytes) {
  ByteReader reader(bytes);
  const auto kind = trim(npy_field(take_npy_header(reader), "descr", '\'', '\''), "<>|=");
  return kind.size() == 2 && kind.find_first_of("fibu") == 0 ? std::optional(parse_npy(bytes)) : std::nullopt;
}

std::string npy_header(std::string_view type, const Shape& shape) {
  std::string header = fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}{}), }}", type,
                                   fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
  // The values start on a multiple of 64 bytes, counting the 10 before the header.
  header.append(63 - (header.size() + 10) % 64, ' ') += '\n';
  return fmt::format("{}{}{}", kNpyMagic,
                     bytes_of(std::vector<std::uint16_t>{1, static_cast<std::uint16_t>(header.size())}),
                     header);
}

void write_npy(const Path& file, const Array& array) {
  AtomicFile output(file);
  output.append(npy_header("<f4", array.shape));
  output.append(bytes_of(array.values));
  output.commit();
}

}  // namespace terpsi

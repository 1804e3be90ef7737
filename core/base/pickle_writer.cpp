#include "core/base/files.hpp"
#include "core/base/pickle.hpp"

namespace terpsi {
namespace {

std::string pickled_integer(char code, std::size_t value) {
  return code + std::string(bytes_of(std::array{static_cast<std::uint32_t>(value)}));
}

std::string pickled_text(std::string_view utf8) {
  return pickled_integer('X', utf8.size()).append(utf8);
}

/// Protocol 2 has no bytes type: they are Latin-1 text, and a call that encodes it.
std::string pickled_raw(std::string_view bytes) {
  std::string utf8;
  for (const std::uint8_t byte : bytes) {
    if (byte >= 0x80) utf8 += static_cast<char>(0xC0 | byte >> 6);
    utf8 += static_cast<char>(byte < 0x80 ? byte : byte & 0xBF);
  }
  return fmt::format("c_codecs\nencode\n({}{}tR", pickled_text(utf8), pickled_text("latin1"));
}

std::string pickled_float32(const Array& array) {
  const auto number = [](Index value) { return pickled_integer('J', value); };
  std::string shape;
  for (const auto size : array.shape) shape += number(size);
  const std::string type = fmt::format("cnumpy\ndtype\n({}\x89\x88tR({}{}NNN{}{}{}tb", pickled_text("f4"),
                                       number(3), pickled_text("<"), number(-1), number(-1), number(0));
  return fmt::format("cnumpy.core.multiarray\n_reconstruct\n(cnumpy\nndarray\n({}t{}tR({}({}t{}\x89{}tb",
                     number(0), pickled_raw("b"), number(1), shape, type,
                     pickled_raw(bytes_of(array.values)));
}

}  // namespace

void write_pickled_arrays(const Path& file, const std::map<std::string, Array>& arrays) {
  std::string bytes = "\x80\x02}(";
  for (const auto& [name, array] : arrays) bytes += pickled_text(name) + pickled_float32(array);
  write_file(file, bytes + "u.");
}

}  // namespace terpsi

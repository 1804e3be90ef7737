#include "core/base/mapped_file.hpp"

#include <zlib.h>

#include <cerrno>

#include "core/base/limits.hpp"
#include "core/base/system.hpp"

namespace terpsi {

std::uint32_t crc_of(std::string_view bytes, std::uint32_t before) {
  return crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

MappedFile::MappedFile(const Path& file) {
  require_readable_within(file, limits::kTensorFileBytes);
  size_ = static_cast<std::size_t>(std::filesystem::file_size(file));
  address_ = os::map_file(file, size_);
  if (address_ == nullptr)
    throw FileError(file, "cannot be read: {}", std::generic_category().message(errno));
}

MappedFile::~MappedFile() {
  os::unmap_file(address_, size_);
}

void MappedFile::release() const {
  os::release_pages(address_, size_);
}

std::uint32_t MappedFile::checksum(std::uint32_t crc, std::string_view part) const {
  constexpr std::size_t kPiece = 8 << 20;
  for (std::size_t first = 0; first < part.size(); first += kPiece) {
    crc = crc_of(part.substr(first, kPiece), crc);
    release();
  }
  return crc;
}

}  // namespace terpsi

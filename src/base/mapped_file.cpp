#include "mapped_file.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>

#include "terpsi/base/limits.hpp"

namespace terpsi {

std::uint32_t crc_of(std::string_view bytes, std::uint32_t before) {
  return crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

MappedFile::MappedFile(const Path& file) {
  require_readable_within(file, limits::kTensorFileBytes);
  const int descriptor = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
  size_ = descriptor < 0 ? 0 : static_cast<std::size_t>(::lseek(descriptor, 0, SEEK_END));
  address_ = descriptor < 0 ? MAP_FAILED : ::mmap(nullptr, size_, PROT_READ, MAP_PRIVATE, descriptor, 0);
  const std::error_code cause(errno, std::generic_category());
  if (descriptor >= 0) ::close(descriptor);
  if (address_ == MAP_FAILED) throw FileError(file, "cannot be read: {}", cause.message());
}

MappedFile::~MappedFile() {
  ::munmap(address_, size_);
}

void MappedFile::release() const {
  ::madvise(address_, size_, MADV_DONTNEED);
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

#pragma once

#include <cstdint>
#include <string_view>

#include "core/base/error.hpp"

namespace terpsi {

/// The CRC-32 of `bytes`, going on from that of those `before`.
std::uint32_t crc_of(std::string_view bytes, std::uint32_t before = 0);

/// A file within the size limit for tensors, mapped for reading.
class MappedFile {
 public:
  explicit MappedFile(const Path& file);
  ~MappedFile();
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;

  [[nodiscard]] std::string_view bytes() const { return {address_, size_}; }
  /// Gives back the pages that have been read. They come again when they are next read.
  void release() const;
  /// Continues the CRC-32 `crc` over `part` of bytes(), and keeps none of it.
  [[nodiscard]] std::uint32_t checksum(std::uint32_t crc, std::string_view part) const;

 private:
  const char* address_ = nullptr;
  std::size_t size_ = 0;
};

/// Throws unless `file` is a readable, non-empty file of at most `most_bytes`.
void require_readable_within(const Path& file, std::uint64_t most_bytes);

}  // namespace terpsi

#pragma once

#include <memory>

#include "core/base/archive.hpp"

namespace terpsi {

class MappedFile;

/// An array that stays in its file: its first dimension as rows, and all the others as columns.
/// Reading leaves nothing resident but in the system's file cache, which processes share.
class StoredRows {
 public:
  StoredRows() = default;
  /// `bytes` lie in `file`, and `type` is as decode_array() takes it. Throws if they do not fit `shape`.
  StoredRows(std::shared_ptr<const MappedFile> file, std::string_view bytes, std::string_view type,
             const Shape& shape);

  explicit operator bool() const { return file_ != nullptr; }
  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] Matrix read(Index first, Index count) const;

 private:
  std::shared_ptr<const MappedFile> file_;
  std::string_view bytes_;
  std::string type_;
  Index rows_ = 0;
  Index columns_ = 0;
};

struct MappedArchive {
  Json description;
  std::map<std::string, StoredRows> arrays;
};

/// As read_archive(), in memory that does not grow with the arrays. The file may be replaced or deleted while
/// they are in use, but not written into.
MappedArchive map_archive(const Path& file, ArchiveFormat format);

/// An array where it lies in a file.
struct StoredArray {
  std::string_view bytes;
  std::string_view type;  ///< As decode_array() takes it.
  Shape shape;

  [[nodiscard]] Array decoded() const { return decode_array(bytes, type, shape); }
  /// Its values if they are IEEE halves that can be read in place, and else null.
  [[nodiscard]] const std::uint16_t* halves() const;
};

struct ArchiveView {
  Json description;
  std::map<std::string, StoredArray> arrays;
  std::shared_ptr<const MappedFile> file;

  /// Throws if there is no such array, or if it is not of the `needed` shape.
  [[nodiscard]] const StoredArray& array(const std::string& name, const Shape& needed) const;
};

/// As map_archive(), for a reader that takes each array whole.
ArchiveView view_archive(const Path& file, ArchiveFormat format);

/// The CRC-32 of a whole archive, likewise.
std::uint32_t checksum_of_archive(const Path& file);

}  // namespace terpsi

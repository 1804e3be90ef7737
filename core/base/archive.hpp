#pragma once

#include <map>
#include <string>

#include "core/base/array.hpp"
#include "core/base/json.hpp"

namespace terpsi {

/// Named arrays and their description: the content of a model, checkpoint or corpus file.
struct Archive {
  Json description = Json::object();
  std::map<std::string, Array> arrays;

  /// Throws if there is no such array.
  [[nodiscard]] const Array& array(const std::string& name) const;
};

/// These throw, naming an archive's array.
void require_shape(const std::string& name, const Shape& stored, const Shape& needed);
void require_finite_array(const std::string& name, bool is_finite);

/// What an archive is ("model"), and the newest version of it that this build knows.
struct ArchiveFormat {
  std::string_view kind;
  int version;
};

enum class Precision { kHalf, kSingle };

/// Writes a safetensors file atomically. Its metadata holds the kind, version, description and a checksum.
void write_archive(const Path& file, ArchiveFormat format, const Archive& archive, Precision precision);

/// Throws if the file is of another kind, from a newer version, cut short or changed in any byte of content.
Archive read_archive(const Path& file, ArchiveFormat format);

}  // namespace terpsi

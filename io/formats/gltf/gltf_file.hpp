#pragma once

#include "core/base/json.hpp"

namespace terpsi::gltf {

inline constexpr int kUnsignedShort = 5123;
inline constexpr int kUnsignedInt = 5125;
inline constexpr int kFloat = 5126;
inline constexpr int kTriangles = 4;  ///< A primitive's mode. Lower ones are points and lines.
inline constexpr int kVertexTarget = 34962;
inline constexpr int kIndexTarget = 34963;

/// A motion needs neither the images nor the meshes.
enum class Wanted { kMotion, kCharacter };

/// A glTF file as its JSON and one buffer. Nothing is parsed that is not asked for, so extensions such as
/// VRM's are written back as they came.
class File {
 public:
  /// An empty one.
  File();
  /// Reads .glb, .vrm or .gltf, with the files beside it that it names, and unpacks what meshopt or Draco
  /// packed.
  File(const Path& file, Wanted wanted);

  Json json;

  /// The entry `index` of a top-level list such as "nodes". Throws if there is none.
  [[nodiscard]] const Json& item(const std::string& list, const Json& index) const;
  /// A top-level list, which is empty if the file has none.
  [[nodiscard]] const Json& list(const std::string& name) const;
  /// Adds an entry to a top-level list, and returns its index.
  int append(const std::string& list, Json entry);

  [[nodiscard]] std::string_view view(const Json& index) const;
  /// Those of a buffer view, or of whatever else has its `buffer`, `byteOffset` and `byteLength`.
  [[nodiscard]] std::string_view bytes_at(const Json& place) const;
  /// An accessor's elements, one a row, which must have `columns` values.
  [[nodiscard]] Matrix rows(const Json& index, Index columns) const;

  /// Each returns the index of what it adds. A `target` of 0 is none.
  int add_view(std::string_view bytes, int target);
  int add_accessor(std::string_view bytes, int component, Index columns, int target);
  int add_rows(const Matrix& rows, int target);

  /// Takes it off the lists of those that are used and required.
  void drop_extension(std::string_view name);

  [[nodiscard]] std::string as_glb() const;

 private:
  void gather_buffers(const Path& folder, std::string_view chunk);
  void fetch_images(const Path& folder);
  [[nodiscard]] Matrix elements(const Json& place, Index count, Index columns, int component,
                                bool is_normalised) const;

  std::string buffer_;
};

/// A size or an offset, which is 0 if it is not given. Throws past the limit on files.
std::size_t size_in(const Json& object, const std::string& key);

/// The largest value of a component type that is a whole number, which stands for 1 where it is normalised.
float largest_component(int component);

}  // namespace terpsi::gltf

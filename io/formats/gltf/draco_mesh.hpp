#pragma once

#include <cstdint>
#include <map>
#include <string_view>
#include <vector>

namespace terpsi::gltf {

struct DracoMesh {
  struct Attribute {
    int columns;
    std::vector<float> values;  ///< Vertices x columns. Whole numbers are not normalised.
  };
  std::vector<std::uint32_t> corners;             ///< Three for each triangle.
  std::map<std::uint32_t, Attribute> attributes;  ///< By the ids that glTF names.
};

/// Throws if it is damaged, or has no triangle.
DracoMesh decode_draco(std::string_view bytes);

}  // namespace terpsi::gltf

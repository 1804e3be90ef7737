#pragma once

#include "io/formats/gltf/gltf_file.hpp"

/// glTF's two ways to compress meshes and animations. Each is undone in place, since few programs read both.
namespace terpsi::gltf {

/// The meshopt extension of a buffer view, or null.
Json* meshopt_in(Json& view);

/// Whether a buffer only stands in for what meshopt's views unpack to.
bool is_meshopt_fallback(const Json& buffer);

void unpack_meshopt(File& file);
void unpack_draco(File& file);

}  // namespace terpsi::gltf

#pragma once

#include <set>

#include "core/base/progress.hpp"
#include "io/formats/gltf/gltf_file.hpp"
#include "io/formats/scenes/scene.hpp"

/// In each of these, `warn` is told of an image that cannot be converted, which is then left out.
namespace terpsi::gltf {

/// The file's own, and then a plain one for meshes that have none.
std::vector<scene::Material> materials_of(const File& file, const Reporter& warn);

/// What a material says of its colour's texture: its `index`, `texCoord` and extensions. Empty if it has
/// none.
Json colour_texture_of(const Json& material);

/// What the file has and a scene::Scene cannot hold, as a person would name it.
std::set<std::string> lost_in_scene(const File& file);

/// Leaves only the textures and materials that a browser shows without help.
void suit_to_browsers(File& file, const Reporter& warn);

}  // namespace terpsi::gltf

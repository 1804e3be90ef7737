#pragma once

#include "io/formats/gltf/gltf_file.hpp"
#include "io/formats/scenes/scene.hpp"

namespace terpsi::gltf {

/// The nodes, at rest as they were bound, and a VRM's own names for its bones.
scene::Scene skeleton_of(const File& file);

/// Adds the meshes and materials to the file's own skeleton_of().
void add_surfaces(const File& file, scene::Scene& scene);

/// See scene::animation_named().
scene::Animation animation_in(const File& file, const scene::Scene& scene, std::string_view name);

/// Sets each node's `source` to its index in the new file.
File file_of(scene::Scene& scene);

/// Makes `animation` the file's first, in place of any that terpsi wrote before.
void put_animation(File& file, const scene::Scene& scene, const scene::Animation& animation);

}  // namespace terpsi::gltf

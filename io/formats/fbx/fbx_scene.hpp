#pragma once

#include "core/base/error.hpp"
#include "core/base/progress.hpp"
#include "io/formats/scenes/scene.hpp"

namespace terpsi::fbx {

/// The skeleton, meshes and materials. `warn` is told of what is left out.
scene::Scene read_figure(const Path& file, const Reporter& warn);

/// The skeleton and one take; see scene::animation_named().
std::pair<scene::Scene, scene::Animation> read_take(const Path& file, std::string_view name);

/// Binary FBX 7.4 in centimetres, Y up, with its textures inside. The animation is relative to the rest.
std::string file_of(const scene::Scene& scene, const scene::Animation& animation);

}  // namespace terpsi::fbx

#pragma once

#include "core/base/progress.hpp"
#include "io/formats/fbx/fbx_source.hpp"
#include "io/formats/scenes/scene.hpp"

namespace terpsi::fbx {

/// Those of `file`, and then a plain one for meshes that have none. `warn` is told of each texture that is
/// left out.
std::vector<scene::Material> materials_of(const Source& source, const Path& file, const Reporter& warn);

}  // namespace terpsi::fbx

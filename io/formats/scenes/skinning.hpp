#pragma once

#include "io/formats/scenes/scene.hpp"

namespace terpsi::scene {

/// By node: from a mesh's space into the joint's, as they were bound.
using InverseBinds = std::map<int, Affine>;

/// Where a file leaves its character in some pose, makes the pose that it was bound in the rest.
void rest_as_bound(Scene& scene, const InverseBinds& inverse_binds);

/// Moves a surface from its file's space into the world at rest, and adds it. One without weights belongs to
/// `node`, and follows that if it hangs from a joint.
void add_at_rest(Scene& scene, Surface surface, int node, const InverseBinds& inverse_binds);

/// terpsi's own figure. Node i + 1 is joint i.
Scene mannequin_scene();

}  // namespace terpsi::scene

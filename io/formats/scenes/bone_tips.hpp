#pragma once

#include <span>

#include "io/formats/scenes/scene.hpp"

/// What a skin tells of the bones under it.
namespace terpsi::scene {

/// Sets each node's `skin_weight` and `skin_centre` from the visible `surfaces`, which are at rest.
void weigh_bones(std::vector<Node>& nodes, std::span<const Surface> surfaces);

/// A limb that ends with its forearm or shin gets a node at the far end of that: where its skin ends, or else
/// as far on as the bone before it is long. Any other skeleton is left as it is.
void add_needed_tips(Scene& scene, const BoneChoices& choices);

}  // namespace terpsi::scene

#include "io/formats/scenes/bone_tips.hpp"

#include <algorithm>

#include "core/base/error.hpp"

namespace terpsi::scene {
namespace {

std::optional<BoneMap> bones_if_found(const Scene& scene, const BoneChoices& choices) {
  try {
    const Rig rig = scene.rig();
    return find_bones(rig, rest_pose(rig), scene.with_own_bones(choices));
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::vector<Node> tips_of(const Scene& scene, bool only_by_skin) {
  const auto world = scene.rest_in_world();
  const Rig rig = scene.rig();
  const bool has_joints = std::ranges::any_of(scene.nodes, &Node::is_joint);
  std::vector<bool> is_last(rig.size(), true);
  for (const Node& node : std::span(scene.nodes).subspan(1)) {
    if (node.is_joint || !has_joints) is_last[node.parent] = false;
  }
  std::vector<Node> tips;
  for (int index = 1; index < std::ssize(rig); ++index) {
    const Node& node = scene.nodes[index];
    if (!is_last[index] || node.is_joint != has_joints || (only_by_skin && node.skin_weight == 0)) continue;
    const Vec3 start = world[index].translation();
    const Vec3 bone = node.skin_weight > 0 ? Vec3(2 * (node.skin_centre - start)) : rig[index].offset;
    const Placement place{world[index].inverse() * Vec3(start + bone)};
    if ((place.translation.array().abs() < 1e12F).all())
      tips.push_back({.name = rig[index].name + "_end",
                      .parent = index,
                      .stored = place,
                      .rest = place,
                      .is_tip = true});
  }
  return tips;
}

}  // namespace

void weigh_bones(std::vector<Node>& nodes, std::span<const Surface> surfaces) {
  for (const Surface& surface : surfaces) {
    for (Index vertex = 0; vertex < std::ssize(surface.weights) && !surface.is_hidden; ++vertex) {
      for (const auto& [joint, weight] : surface.weights[vertex]) {
        if (!(weight > 0)) continue;
        Node& node = nodes[joint];
        node.skin_weight += weight;
        node.skin_centre +=
            weight / node.skin_weight * (Vec3(surface.positions.row(vertex)) - node.skin_centre);
      }
    }
  }
}

void add_needed_tips(Scene& scene, const BoneChoices& choices) {
  const auto plain = bones_if_found(scene, choices);
  if (plain && !plain->by_shape) return;
  // Shape may have taken a collar for an upper arm, but a guessed tip would not prove that.
  Scene tipped{.nodes = scene.nodes, .humanoid = scene.humanoid};
  std::ranges::copy(tips_of(scene, /*only_by_skin=*/plain.has_value()), std::back_inserter(tipped.nodes));
  const auto found = bones_if_found(tipped, choices);
  if (!found) return;
  for (const Joint end : {kLeftAnkle, kRightAnkle, kLeftWrist, kRightWrist}) {
    const Node& node = tipped.nodes[(*found)[end]];
    if (node.is_tip && (!plain || node.parent == (*plain)[end])) scene.add(node);
  }
}

}  // namespace terpsi::scene

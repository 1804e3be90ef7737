#include "io/formats/scenes/scene.hpp"

#include <algorithm>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace terpsi::scene {

Placement Placement::of(const Affine& transform) {
  const Eigen::Matrix3f axes = transform.linear();
  Vec3 sizes = axes.colwise().norm();
  if (axes.determinant() < 0) sizes.x() *= -1;
  return {transform.translation(),
          sizes.cwiseAbs().minCoeff() > 0 ? frame_from(axes.col(0) / sizes.x(), axes.col(1) / sizes.y())
                                          : Quat::Identity(),
          sizes};
}

void Track::check() const {
  if (!times.allFinite() || !values.allFinite()) throw Error("the animation has values that are not numbers");
  if (times.size() == 0 || values.rows() != times.size() * (interpolation == Interpolation::kCubic ? 3 : 1) ||
      !std::is_sorted(times.begin(), times.end()))
    throw Error("the file is damaged: an animation's times and values do not match");
}

Eigen::VectorXf Track::at(float time) const {
  const bool is_cubic = interpolation == Interpolation::kCubic;
  const Index after = std::upper_bound(times.begin(), times.end(), time) - times.begin();
  const Index before = std::max<Index>(0, after - 1);
  if (interpolation == Interpolation::kStep || after == 0 || after == times.size())
    return values.row(is_cubic ? 3 * before + 1 : before);
  const float span = times[after] - times[before];
  const float t = (time - times[before]) / span;
  if (is_cubic) {
    const float s = 1 - t;
    return s * s * ((1 + 2 * t) * values.row(3 * before + 1) + span * t * values.row(3 * before + 2)) +
           t * t * ((1 + 2 * s) * values.row(3 * after + 1) - span * s * values.row(3 * after));
  }
  if (values.cols() == 3) return (1 - t) * values.row(before) + t * values.row(after);
  return Quat(&values(before, 0)).slerp(t, Quat(&values(after, 0))).coeffs();
}

int Scene::add(Node node) {
  if (nodes.size() > limits::kJoints) throw Error("it has more than {} nodes", limits::kJoints);
  std::size_t depth = 0;
  for (int above = node.parent; above >= 0; above = nodes[above].parent) ++depth;
  if (depth > limits::kNesting) throw Error("its nodes nest deeper than {}", limits::kNesting);
  if (!(node.stored.affine().matrix().array().abs() < 1e12F).all())
    throw Error("the node '{}' has values that are not usable numbers", excerpt(node.name));
  node.rest = node.stored;
  nodes.push_back(std::move(node));
  return static_cast<int>(nodes.size()) - 1;
}

std::vector<Affine> Scene::rest_in_world() const {
  std::vector<Affine> world;
  world.reserve(nodes.size());
  for (const Node& node : nodes)
    world.push_back(node.parent < 0 ? node.rest.affine() : world[node.parent] * node.rest.affine());
  return world;
}

Rig Scene::rig() const {
  const auto world = rest_in_world();
  Rig joints;
  for (const Node& node : nodes) {
    const Vec3 from = node.parent < 0 ? Vec3::Zero() : Vec3(world[node.parent].translation());
    const bool is_nameless = node.name.empty() && node.source >= 0;
    joints.push_back({is_nameless ? fmt::format("node_{}", node.source) : node.name, node.parent,
                      world[joints.size()].translation() - from, node.is_joint || node.is_tip});
  }
  std::vector<float> carried(nodes.size());
  for (std::size_t index = nodes.size() - 1; index > 0; --index)
    carried[nodes[index].parent] += carried[index] += nodes[index].skin_weight;
  for (std::size_t index = 0; index < nodes.size(); ++index)
    joints[index].is_idle = carried[0] > 0 && carried[index] == 0;
  make_names_unique(joints);
  return joints;
}

BoneChoices Scene::with_own_bones(BoneChoices choices) const {
  for (const auto& own : humanoid) {
    if (std::ranges::none_of(choices, [&](const auto& chosen) { return chosen.second == own.second; }))
      choices.insert(own);
  }
  return choices;
}

std::size_t animation_named(const std::vector<std::string>& names, std::string_view name) {
  if (names.empty()) throw Error("it holds no animation");
  if (name.empty() && (names.size() == 1 || names[0] == kOwnAnimation)) return 0;
  if (const auto exact = std::ranges::find(names, name); exact != names.end()) return exact - names.begin();
  std::vector<std::string> listed;
  for (const std::string& own : names) {
    // Blender puts the armature's name before each.
    if (!plain_name(name).empty() &&
        plain_name(own.substr(own.rfind('|') + 1)) == plain_name(name.substr(name.rfind('|') + 1)))
      return listed.size();
    listed.push_back(excerpt(own));
  }
  if (name.empty()) throw Error("it holds several animations, so name one: {}", fmt::join(listed, ", "));
  throw Error("it has no animation '{}'; it has {}", excerpt(name), fmt::join(listed, ", "));
}

}  // namespace terpsi::scene

#include <tiny_gltf.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>

#include "terpsi/base/array.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/base/json.hpp"
#include "terpsi/base/limits.hpp"
#include "terpsi/base/text.hpp"
#include "terpsi/formats/glb.hpp"
#include "terpsi/motion/retarget.hpp"

namespace terpsi {
namespace {

constexpr double kGlbFps = 30;

template <typename Item>
const Item& referenced(const std::vector<Item>& items, int index, std::string_view what) {
  if (index < 0 || index >= std::ssize(items))
    throw Error("the file is damaged: it has no {} {}", what, index);
  return items[index];
}

tinygltf::Model parse_glb(const std::string& bytes) {
  if (!bytes.starts_with("glTF") || bytes.size() < 20) throw Error("is not a binary glTF file");
  ByteReader reader(bytes);
  reader.take(12);
  const auto json_size = reader.number(4);
  reader.take(4);
  // The library has no nesting limit, and would follow a buffer's address to any other file.
  const Json description = parse_json(reader.take(json_size));
  for (const Json& buffer : description.value("buffers", Json::array())) {
    if (!buffer.value("uri", "data:").starts_with("data:"))
      throw Error("it keeps its data in another file; export it as one .glb");
  }
  tinygltf::TinyGLTF loader;
  loader.SetImageLoader([](tinygltf::Image*, int, std::string*, std::string*, int, int, const unsigned char*,
                           int, void*) { return true; },
                        nullptr);
  tinygltf::Model model;
  std::string error;
  std::string warning;
  if (!loader.LoadBinaryFromMemory(&model, &error, &warning,
                                   reinterpret_cast<const unsigned char*>(bytes.data()),
                                   static_cast<unsigned>(bytes.size()))) {
    throw Error("the file is damaged: {}", trim(error));
  }
  return model;
}

/// An accessor's elements, one a row.
Matrix accessor_rows(const tinygltf::Model& model, int index, long columns) {
  const auto& accessor = referenced(model.accessors, index, "accessor");
  if (accessor.componentType != TINYGLTF_COMPONENT_TYPE_FLOAT || accessor.sparse.isSparse ||
      tinygltf::GetNumComponentsInType(accessor.type) != columns) {
    throw Error("its animation is compressed or sparse; export it with plain floating-point keys");
  }
  const auto& view = referenced(model.bufferViews, accessor.bufferView, "buffer view");
  const auto& data = referenced(model.buffers, view.buffer, "buffer").data;
  const std::size_t row_bytes = columns * sizeof(float);
  const std::size_t stride = std::max(view.byteStride, row_bytes);
  if (accessor.count == 0 || std::max({accessor.count, view.byteOffset, accessor.byteOffset}) > data.size() ||
      view.byteOffset + accessor.byteOffset + (accessor.count - 1) * stride + row_bytes > data.size()) {
    throw Error("the file is damaged: accessor {} lies outside its buffer", index);
  }
  Matrix rows(accessor.count, columns);
  for (long row = 0; row < rows.rows(); ++row)
    std::memcpy(&rows(row, 0), &data[view.byteOffset + accessor.byteOffset + row * stride], row_bytes);
  if (!rows.allFinite()) throw Error("the animation has values that are not numbers");
  return rows;
}

/// One animated property of a node.
class KeyTrack {
 public:
  KeyTrack(const tinygltf::Model& model, const tinygltf::AnimationSampler& sampler, long columns)
      : times_(accessor_rows(model, sampler.input, 1)),
        values_(accessor_rows(model, sampler.output, columns)),
        is_stepped_(sampler.interpolation == "STEP"),
        is_cubic_(sampler.interpolation == "CUBICSPLINE") {
    if (values_.rows() != times_.size() * (is_cubic_ ? 3 : 1) ||
        !std::is_sorted(times_.begin(), times_.end()))
      throw Error("the file is damaged: an animation's times and values do not match");
  }

  [[nodiscard]] float last_time() const { return times_[times_.size() - 1]; }

  [[nodiscard]] Eigen::VectorXf at(float time) const {
    const long after = std::upper_bound(times_.begin(), times_.end(), time) - times_.begin();
    const long before = std::max(0L, after - 1);
    if (is_stepped_ || after == 0 || after == times_.size())
      return values_.row(is_cubic_ ? 3 * before + 1 : before);
    const float span = times_[after] - times_[before];
    const float t = (time - times_[before]) / span;
    if (is_cubic_) {  // each key is its incoming slope, its value and its outgoing slope
      const float s = 1 - t;
      return s * s * ((1 + 2 * t) * values_.row(3 * before + 1) + span * t * values_.row(3 * before + 2)) +
             t * t * ((1 + 2 * s) * values_.row(3 * after + 1) - span * s * values_.row(3 * after));
    }
    if (values_.cols() == 3) return (1 - t) * values_.row(before) + t * values_.row(after);
    return Quat(&values_(before, 0)).slerp(t, Quat(&values_(after, 0))).coeffs();
  }

 private:
  Curve times_;
  Matrix values_;
  bool is_stepped_, is_cubic_;
};

struct GlbNode {
  const tinygltf::Node* node;
  int parent;
  std::map<std::string, KeyTrack> tracks;

  /// Relative to the parent, at `time` or else at rest.
  [[nodiscard]] Eigen::Affine3f transform(std::optional<float> time) const {
    if (node->matrix.size() == 16) return Eigen::Affine3f(Eigen::Matrix4d(node->matrix.data()).cast<float>());
    const auto property = [&](const std::string& name, const std::vector<double>& own,
                              Eigen::VectorXf value) -> Eigen::VectorXf {
      if (time && tracks.contains(name)) return tracks.at(name).at(*time);
      if (std::ssize(own) == value.size()) std::ranges::copy(own, value.begin());
      return value;
    };
    return Eigen::Translation3f(Vec3(property("translation", node->translation, Vec3::Zero()))) *
           Quat(property("rotation", node->rotation, Quat::Identity().coeffs()).data()).normalized() *
           Eigen::Scaling(Vec3(property("scale", node->scale, Vec3::Ones())));
  }
};

/// Parents before their children, under one added root.
std::vector<GlbNode> animated_nodes(const tinygltf::Model& model, const tinygltf::Animation& animation) {
  static const tinygltf::Node scene_root;
  if (model.nodes.size() >= limits::kJoints) throw Error("it has more than {} nodes", limits::kJoints);
  std::vector<int> parents(model.nodes.size(), -1);
  for (int index = 0; index < std::ssize(model.nodes); ++index) {
    for (const int child : model.nodes[index].children) {
      referenced(model.nodes, child, "node");
      parents[child] = index;
    }
  }
  std::vector<GlbNode> nodes = {{&scene_root, -1}};
  std::vector<int> sources = {-1};
  for (int placed = 0; placed < std::ssize(nodes); ++placed) {
    for (int index = 0; index < std::ssize(model.nodes); ++index) {
      if (parents[index] != sources[placed]) continue;
      nodes.push_back({&model.nodes[index], placed});
      sources.push_back(index);
    }
  }
  for (const auto& channel : animation.channels) {
    const auto place = std::ranges::find(sources, channel.target_node) - sources.begin();
    if (place == 0 || place == std::ssize(nodes) || channel.target_path == "weights") continue;
    nodes[place].tracks.emplace(channel.target_path,
                                KeyTrack(model, referenced(animation.samplers, channel.sampler, "sampler"),
                                         channel.target_path == "rotation" ? 4 : 3));
  }
  return nodes;
}

std::vector<RigTransform> node_placements(const std::vector<GlbNode>& nodes, std::optional<float> time) {
  std::vector<Eigen::Affine3f> world;
  std::vector<RigTransform> placements;
  for (const GlbNode& node : nodes) {
    world.push_back(node.parent < 0 ? node.transform(time) : world[node.parent] * node.transform(time));
    const auto axes = world.back().linear();
    placements.push_back({world.back().translation(), frame_from(axes.col(0), axes.col(1))});
  }
  return placements;
}

const tinygltf::Animation& animation_named(const tinygltf::Model& model, std::string_view name) {
  if (model.animations.empty()) throw Error("it holds no animation");
  if (name.empty() && model.animations.size() == 1) return model.animations.front();
  const auto exact = std::ranges::find(model.animations, name, &tinygltf::Animation::name);
  if (exact != model.animations.end()) return *exact;
  std::vector<std::string> names;
  for (const auto& animation : model.animations) {
    if (!plain_name(name).empty() && plain_name(animation.name) == plain_name(name)) return animation;
    names.push_back(excerpt(animation.name));
  }
  if (name.empty()) throw Error("it holds several animations, so name one: {}", fmt::join(names, ", "));
  throw Error("it has no animation '{}'; it has {}", excerpt(name), fmt::join(names, ", "));
}

Motion motion_of(const std::vector<GlbNode>& nodes) {
  double seconds = 0;
  for (const GlbNode& node : nodes) {
    for (const auto& [name, track] : node.tracks) seconds = std::max(seconds, double{track.last_time()});
  }
  if (seconds > limits::kSeconds) throw Error("the animation is longer than 2 hours");

  // A rig has no rotations at rest, so each node's is taken relative to its own rest.
  const auto rest = node_placements(nodes, std::nullopt);
  std::vector<RigJoint> rig;
  rig.reserve(nodes.size());
  for (const GlbNode& node : nodes) {
    rig.push_back({node.node->name, node.parent,
                   rest[rig.size()].translation - rest[std::max(0, node.parent)].translation});
  }
  std::vector<RigTransform> now;
  const auto transform_at = [&](long frame, int index) -> RigTransform {
    if (index == 0) {
      now = node_placements(nodes, static_cast<float>(static_cast<double>(frame) / kGlbFps));
      return now[0];
    }
    const auto turn = [&](int node) { return Quat(now[node].rotation * rest[node].rotation.conjugate()); };
    const int parent = nodes[index].parent;
    const Quat unturn = turn(parent).conjugate();
    return {unturn * (now[index].translation - now[parent].translation), unturn * turn(index)};
  };
  return retarget_to_smpl(rig, 1 + std::lround(seconds * kGlbFps), kGlbFps, transform_at);
}

}  // namespace

Motion read_glb(const Path& file, std::string_view animation) {
  return about_json_file(file, [&] {
    const tinygltf::Model model = parse_glb(read_file(file));
    return motion_of(animated_nodes(model, animation_named(model, animation)));
  });
}

}  // namespace terpsi

#include <algorithm>
#include <map>

#include "core/base/text.hpp"
#include "io/formats/fbx/fbx_materials.hpp"
#include "io/formats/fbx/fbx_scene.hpp"
#include "io/formats/scenes/skinning.hpp"

namespace terpsi::fbx {
namespace {

using scene::Affine;

Vec3 direction_of(ufbx_coordinate_axis axis) {
  return Vec3::Unit(axis / 2) * (axis % 2 == 0 ? 1.0F : -1.0F);
}

/// A mesh's corners as vertices: those that share a point, a normal, a colour and a place in the texture are
/// one.
struct Corners {
  std::vector<std::uint32_t> firsts;    // of each vertex
  std::vector<std::uint32_t> vertices;  // of each corner

  explicit Corners(const ufbx_mesh& mesh) {
    std::map<std::array<double, 9>, std::uint32_t> known;
    for (std::uint32_t corner = 0; corner < mesh.num_indices; ++corner) {
      const ufbx_vec3 normal = mesh.vertex_normal.exists ? mesh.vertex_normal[corner] : ufbx_vec3{};
      const ufbx_vec2 uv = mesh.vertex_uv.exists ? mesh.vertex_uv[corner] : ufbx_vec2{};
      const ufbx_vec4 colour = mesh.vertex_color.exists ? mesh.vertex_color[corner] : ufbx_vec4{};
      std::array<double, 9> key = {static_cast<double>(mesh.vertex_indices[corner]),
                                   normal.x,
                                   normal.y,
                                   normal.z,
                                   uv.x,
                                   uv.y,
                                   colour.x,
                                   colour.y,
                                   colour.z};
      std::ranges::replace_if(
          key, [](double value) { return std::isnan(value); }, 0.0);
      const auto [entry, is_new] = known.emplace(key, static_cast<std::uint32_t>(firsts.size()));
      if (is_new) firsts.push_back(corner);
      vertices.push_back(entry->second);
    }
  }
};

/// ufbx's reading of a file, in terpsi's terms.
class Import {
 public:
  explicit Import(const Source& source) : source_(source) {
    metres_ = static_cast<float>(source_->settings.unit_meters);
    if (!(metres_ > 0)) throw Error("the file is damaged: its unit has no size");
    if (const ufbx_coordinate_axes axes = source_->settings.axes; ufbx_coordinate_axes_valid(axes)) {
      const Vec3 up = direction_of(axes.up);
      figure.nodes[0].rest.rotation = figure.nodes[0].stored.rotation =
          frame_from(up.cross(direction_of(axes.front)), up).conjugate();
    }
    places_.assign(source_->nodes.count, -1);
    add_children(*source_->root_node, 0);
    find_joints();
  }

  scene::Scene figure;

  /// The materials must be there already.
  void add_surfaces() {
    // Blender hides an armature without hiding its meshes.
    const bool shows_some =
        !std::ranges::all_of(mesh_nodes_, [&](const ufbx_node* node) { return is_hidden(*node, true); });
    for (const ufbx_node* node : mesh_nodes_) {
      const ufbx_mesh& mesh = *node->mesh;
      const Corners corners(mesh);
      const Index count = std::ssize(corners.firsts);
      const Affine placed = affine_of(node->geometry_to_node);
      scene::Surface surface{source_.text(node->name), Matrix(count, 3),
                             Matrix(mesh.vertex_normal.exists ? count : 0, 3),
                             Matrix(mesh.vertex_uv.exists ? count : 0, 2), parts_of(*node, corners)};
      const Eigen::Matrix3f for_normals = placed.linear().inverse().transpose();
      for (Index vertex = 0; vertex < count; ++vertex) {
        const std::uint32_t corner = corners.firsts[vertex];
        surface.positions.row(vertex) = placed * Vec3(metres_ * vector_of(mesh.vertex_position[corner]));
        if (mesh.vertex_normal.exists)
          surface.normals.row(vertex) = (for_normals * vector_of(mesh.vertex_normal[corner])).normalized();
        if (mesh.vertex_uv.exists)
          surface.uvs.row(vertex) =
              Eigen::Vector2d(mesh.vertex_uv[corner].x, 1 - mesh.vertex_uv[corner].y).cast<float>();
      }
      if (surface.parts.empty()) continue;
      surface.colours = colours_of(mesh, corners, surface);
      surface.is_hidden = is_hidden(*node, /*inherits=*/shows_some);
      add_morphs(mesh, corners, placed, surface);
      add_weights(mesh, corners, surface);
      scene::add_at_rest(figure, std::move(surface), places_[node->typed_id], inverse_binds_of(mesh));
    }
  }

  [[nodiscard]] scene::Animation take(std::string_view name) const {
    std::vector<const ufbx_anim*> takes;
    std::vector<std::string> names;
    for (const ufbx_anim_stack* stack : source_->anim_stacks) {
      if (std::ranges::all_of(stack->layers,
                              [](const ufbx_anim_layer* layer) { return layer->anim_props.count == 0; }))
        continue;
      takes.push_back(stack->anim);
      names.push_back(source_.text(stack->name));
    }
    const double rate = source_->settings.frames_per_second;
    scene::Animation animation{.fps = rate >= 10 && rate <= 240 ? rate : 30, .start = INFINITY};
    const Source::Baked baked = source_.baked(*takes[scene::animation_named(names, name)], animation.fps);
    const auto add = [&](int node, scene::Property property, const auto& keys, const auto& row_of) {
      if (node < 1 || keys.count == 0) return;
      scene::Track& track = animation.tracks[{node, property}];
      track = {Curve(keys.count), Matrix(keys.count, row_of(keys[0].value).size())};
      for (Index key = 0; key < track.times.size(); ++key) {
        track.times[key] = static_cast<float>(keys[key].time);
        track.values.row(key) = row_of(keys[key].value);
      }
      track.check();
      if (keys.count > 1) animation.start = std::min<double>(animation.start, track.times[0]);
    };
    for (const ufbx_baked_node& own : baked->nodes) {
      const int node = places_[own.typed_id];
      add(node, scene::Property::kTranslation, own.translation_keys,
          [&](const ufbx_vec3& value) -> Vec3 { return metres_ * vector_of(value); });
      add(node, scene::Property::kRotation, own.rotation_keys, [](const ufbx_quat& value) -> Eigen::Vector4f {
        return Eigen::Vector4d(value.x, value.y, value.z, value.w).cast<float>();
      });
      add(node, scene::Property::kScale, own.scale_keys, vector_of);
    }
    if (std::isinf(animation.start)) animation.start = 0;
    return animation;
  }

 private:
  [[nodiscard]] Affine affine_of(const ufbx_matrix& matrix) const {
    Affine transform = Affine::Identity();
    for (int column = 0; column < 4; ++column)
      transform.affine().col(column) = vector_of(matrix.cols[column]);
    transform.translation() *= metres_;
    return transform;
  }

  void add_children(const ufbx_node& parent, int parent_place) {
    for (const ufbx_node* child : parent.children) {
      const int place = figure.add(
          {source_.text(child->name), parent_place, scene::Placement::of(affine_of(child->node_to_parent))});
      places_[child->typed_id] = place;
      if (child->mesh != nullptr) mesh_nodes_.push_back(child);
      add_children(*child, place);
    }
  }

  /// Calls `visit(node, cluster)` for each bone that the mesh is bound to.
  template <typename Visit>
  void for_each_bone(const ufbx_mesh& mesh, const Visit& visit) const {
    if (mesh.skin_deformers.count == 0) return;
    for (const ufbx_skin_cluster* cluster : mesh.skin_deformers[0]->clusters) {
      if (cluster->bone_node != nullptr && places_[cluster->bone_node->typed_id] > 0)
        visit(places_[cluster->bone_node->typed_id], *cluster);
    }
  }

  [[nodiscard]] scene::InverseBinds inverse_binds_of(const ufbx_mesh& mesh) const {
    scene::InverseBinds binds;
    for_each_bone(mesh, [&](int node, const ufbx_skin_cluster& cluster) {
      binds[node] = affine_of(cluster.mesh_node_to_bone);
    });
    return binds;
  }

  /// The bones are the nodes that a mesh is bound to, and all below them but meshes.
  void find_joints() {
    const Affine from_ours = figure.nodes[0].rest.affine().inverse();
    scene::InverseBinds from_world;
    std::vector<bool> is_mesh(figure.nodes.size());
    for (const ufbx_node* node : mesh_nodes_) {
      is_mesh[places_[node->typed_id]] = true;
      for_each_bone(*node->mesh, [&](int joint, const ufbx_skin_cluster& cluster) {
        from_world.emplace(joint, affine_of(cluster.bind_to_world).inverse() * from_ours);
      });
    }
    for (int index = 1; index < std::ssize(figure.nodes); ++index) {
      scene::Node& node = figure.nodes[index];
      node.is_joint = from_world.contains(index) || (figure.nodes[node.parent].is_joint && !is_mesh[index]);
    }
    scene::rest_as_bound(figure, from_world);
  }

  [[nodiscard]] std::vector<scene::Surface::Part> parts_of(const ufbx_node& node,
                                                           const Corners& corners) const {
    const ufbx_mesh& mesh = *node.mesh;
    std::map<int, std::vector<std::uint32_t>> by_material;
    std::vector<std::uint32_t> triangles(3 * mesh.max_face_triangles);
    for (std::size_t face = 0; face < mesh.faces.count; ++face) {
      const std::size_t slot = face < mesh.face_material.count ? mesh.face_material[face] : 0;
      const auto material =
          slot < node.materials.count ? node.materials[slot]->typed_id : source_->materials.count;
      const std::size_t count =
          ufbx_triangulate_face(triangles.data(), triangles.size(), &mesh, mesh.faces[face]);
      for (const std::uint32_t corner : std::span(triangles).first(3 * count))
        by_material[static_cast<int>(material)].push_back(corners.vertices[corner]);
    }
    std::vector<scene::Surface::Part> parts;
    parts.reserve(by_material.size());
    for (auto& [material, own] : by_material) parts.push_back({material, std::move(own)});
    return parts;
  }

  /// Switched off, or on a layer that is, or a coarser level of detail. Bones are hidden without hiding what
  /// hangs from them.
  [[nodiscard]] bool is_hidden(const ufbx_node& node, bool inherits) const {
    const ufbx_node* parent = node.parent;
    const auto hides_it = [&](const ufbx_display_layer* layer) {
      return !layer->visible && std::ranges::count(layer->nodes, &node) > 0;
    };
    const bool is_off = !node.visible || ufbx_find_int(&node.props, "Show", 1) == 0 ||
                        std::ranges::any_of(source_->display_layers, hides_it);
    if (is_off && node.bone == nullptr) return true;
    if (parent == nullptr) return false;
    if (parent->attrib_type == UFBX_ELEMENT_LOD_GROUP && parent->children[0] != &node) return true;
    return inherits && is_hidden(*parent, true);
  }

  /// Under a texture they are mostly masks for a game's shader, and would darken it.
  [[nodiscard]] Matrix colours_of(const ufbx_mesh& mesh, const Corners& corners,
                                  const scene::Surface& surface) const {
    const auto has_texture = [&](const scene::Surface::Part& part) {
      return !figure.materials[part.material].colour_image.empty();
    };
    if (!mesh.vertex_color.exists || std::ranges::any_of(surface.parts, has_texture)) return {0, 4};
    Matrix colours = Matrix::Ones(surface.positions.rows(), 4);
    for (Index vertex = 0; vertex < colours.rows(); ++vertex) {
      const ufbx_vec4 colour = mesh.vertex_color[corners.firsts[vertex]];
      colours.block<1, 3>(vertex, 0) = Eigen::Vector3d(colour.x, colour.y, colour.z).cast<float>();
    }
    return colours.leftCols(3).isZero() ? Matrix(0, 4) : colours;
  }

  void add_morphs(const ufbx_mesh& mesh, const Corners& corners, const Affine& placed,
                  scene::Surface& surface) const {
    for (const ufbx_blend_deformer* deformer : mesh.blend_deformers) {
      for (const ufbx_blend_channel* channel : deformer->channels) {
        if (channel->target_shape == nullptr) continue;
        Matrix offsets(surface.positions.rows(), 3);
        for (Index vertex = 0; vertex < offsets.rows(); ++vertex) {
          const ufbx_vec3 offset = ufbx_get_blend_shape_vertex_offset(
              channel->target_shape, mesh.vertex_indices[corners.firsts[vertex]]);
          offsets.row(vertex) = metres_ * placed.linear() * vector_of(offset);
        }
        const std::string name = source_.text(channel->name);
        surface.morphs.push_back({name.substr(name.rfind('.') + 1), std::move(offsets),
                                  std::abs(channel->weight) <= 10 ? static_cast<float>(channel->weight) : 0});
      }
    }
  }

  void add_weights(const ufbx_mesh& mesh, const Corners& corners, scene::Surface& surface) const {
    std::vector<scene::Surface::Weights> of_points;
    for_each_bone(mesh, [&](int node, const ufbx_skin_cluster& cluster) {
      of_points.resize(mesh.num_vertices);
      for (std::size_t index = 0; index < cluster.num_weights; ++index) {
        if (cluster.vertices[index] < mesh.num_vertices)
          of_points[cluster.vertices[index]].emplace_back(node, static_cast<float>(cluster.weights[index]));
      }
    });
    if (of_points.empty()) return;
    surface.weights.reserve(corners.firsts.size());
    for (const std::uint32_t corner : corners.firsts)
      surface.weights.push_back(of_points[mesh.vertex_indices[corner]]);
  }

  const Source& source_;
  float metres_ = 1;
  std::vector<int> places_;  // in the figure, of each of the file's nodes
  std::vector<const ufbx_node*> mesh_nodes_;
};

}  // namespace

scene::Scene read_figure(const Path& file, const Reporter& warn) {
  const Source source(file);
  Import read(source);
  read.figure.materials = materials_of(source, file, warn);
  read.add_surfaces();
  return std::move(read.figure);
}

std::pair<scene::Scene, scene::Animation> read_take(const Path& file, std::string_view name) {
  const Source source(file);
  const Import read(source);
  return {read.figure, read.take(name)};
}

}  // namespace terpsi::fbx

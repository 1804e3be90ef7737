#include <ufbx.h>

#include <algorithm>
#include <map>

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "io/formats/fbx/fbx_records.hpp"
#include "io/formats/fbx/fbx_scene.hpp"
#include "io/formats/gltf/gltf_file.hpp"
#include "io/formats/scenes/skinning.hpp"

namespace terpsi::fbx {
namespace {

using scene::Affine;

std::string text_of(ufbx_string text) {
  return {text.data, text.length};
}

Vec3 vector_of(const ufbx_vec3& vector) {
  return Eigen::Vector3d(vector.x, vector.y, vector.z).cast<float>();
}

Vec3 direction_of(ufbx_coordinate_axis axis) {
  return Vec3::Unit(axis / 2) * (axis % 2 == 0 ? 1.0F : -1.0F);
}

[[noreturn]] void refuse(const ufbx_error& error) {
  throw Error("the FBX cannot be read: {}", printable(text_of(error.description)));
}

/// A shader that ufbx does not know has its own name for each map, such as "Maya|DiffuseTexture".
const ufbx_texture* texture_of(const ufbx_material& material, const ufbx_material_map& map,
                               std::string_view word) {
  if (map.texture != nullptr) return map.texture;
  for (const ufbx_material_texture& use : material.textures) {
    if (lower_case(text_of(use.material_prop)).find(word) != std::string::npos) return use.texture;
  }
  return nullptr;
}

/// A mesh's corners as vertices: those that share a point, a normal and a place in the texture are one.
struct Corners {
  std::vector<std::uint32_t> firsts;    // of each vertex
  std::vector<std::uint32_t> vertices;  // of each corner

  explicit Corners(const ufbx_mesh& mesh) {
    std::map<std::array<double, 6>, std::uint32_t> known;
    for (std::uint32_t corner = 0; corner < mesh.num_indices; ++corner) {
      const ufbx_vec3 normal = mesh.vertex_normal.exists ? mesh.vertex_normal[corner] : ufbx_vec3{};
      const ufbx_vec2 uv = mesh.vertex_uv.exists ? mesh.vertex_uv[corner] : ufbx_vec2{};
      std::array<double, 6> key = {
          static_cast<double>(mesh.vertex_indices[corner]), normal.x, normal.y, normal.z, uv.x, uv.y};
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
  explicit Import(const Path& file) {
    const std::string bytes = read_file(file);
    require_within_limits(bytes);
    ufbx_load_opts options{};
    options.temp_allocator.memory_limit = options.result_allocator.memory_limit = limits::kFileBytes;
    options.node_depth_limit = limits::kNesting;
    options.file_format = UFBX_FILE_FORMAT_FBX;
    ufbx_error error;
    source_.reset(ufbx_load_memory(bytes.data(), bytes.size(), &options, &error));
    if (!source_) refuse(error);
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

  void add_surfaces() {
    for (const ufbx_node* node : mesh_nodes_) {
      const ufbx_mesh& mesh = *node->mesh;
      const Corners corners(mesh);
      const Index count = std::ssize(corners.firsts);
      const Affine placed = affine_of(node->geometry_to_node);
      scene::Surface surface{text_of(node->name), Matrix(count, 3),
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
      add_morphs(mesh, corners, placed, surface);
      add_weights(mesh, corners, surface);
      scene::add_at_rest(figure, std::move(surface), places_[node->typed_id], inverse_binds_of(mesh));
    }
  }

  void add_materials(const Path& file, const Reporter& report) {
    for (const ufbx_material* source : source_->materials) {
      const ufbx_material_map& diffuse = source->pbr.base_color;
      scene::Material& material = figure.materials.emplace_back();
      material.name = text_of(source->name);
      material.colour_image = image_of(texture_of(*source, diffuse, "diffuse"), file, report);
      material.normal_image = image_of(texture_of(*source, source->pbr.normal_map, "normal"), file, report);
      // In FBX a texture stands in for the colour; in glTF the two are multiplied.
      if (material.colour_image.empty())
        material.colour.head<3>() = diffuse.has_value ? vector_of(diffuse.value_vec3) : Vec3::Constant(0.8F);
    }
    figure.materials.push_back({"plain"});
  }

  [[nodiscard]] scene::Animation take(std::string_view name) const {
    std::vector<const ufbx_anim*> takes;
    std::vector<std::string> names;
    for (const ufbx_anim_stack* stack : source_->anim_stacks) {
      if (std::ranges::all_of(stack->layers,
                              [](const ufbx_anim_layer* layer) { return layer->anim_props.count == 0; }))
        continue;
      takes.push_back(stack->anim);
      names.push_back(text_of(stack->name));
    }
    const double rate = source_->settings.frames_per_second;
    scene::Animation animation{.fps = rate >= 10 && rate <= 240 ? rate : 30, .start = INFINITY};
    ufbx_bake_opts options{};
    options.temp_allocator.memory_limit = options.result_allocator.memory_limit = limits::kFileBytes;
    options.resample_rate = animation.fps;
    ufbx_error error;
    const std::unique_ptr<ufbx_baked_anim, decltype(&ufbx_free_baked_anim)> baked(
        ufbx_bake_anim(source_.get(), takes[scene::animation_named(names, name)], &options, &error),
        ufbx_free_baked_anim);
    if (!baked) refuse(error);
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
          {text_of(child->name), parent_place, scene::Placement::of(affine_of(child->node_to_parent))});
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
        const std::string name = text_of(channel->name);
        surface.morphs.push_back({name.substr(name.rfind('.') + 1), std::move(offsets)});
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

  /// A texture outside the file is looked for by its name alone, near the file, since its path is the
  /// author's.
  static std::string image_of(const ufbx_texture* texture, const Path& file, const Reporter& report) {
    if (texture == nullptr) return "";
    if (texture->file_textures.count > 0) texture = texture->file_textures[0];
    std::string name = text_of(texture->relative_filename.length > 0 ? texture->relative_filename
                                                                     : texture->absolute_filename);
    name.erase(0, name.find_last_of("/\\") + 1);
    std::string bytes;
    if (texture->content.size > 0)
      bytes.assign(static_cast<const char*>(texture->content.data), texture->content.size);
    for (const Path& folder : {Path(), Path(file.stem()) += ".fbm", Path("textures"), Path("Textures")}) {
      const Path beside = file.parent_path() / folder / name;
      if (std::error_code error; bytes.empty() && std::filesystem::is_regular_file(beside, error))
        bytes = read_file(beside);
    }
    if (!gltf::image_type(bytes).empty()) return bytes;
    report(fmt::format("warning: {}: the texture '{}' is left out, since it is {}", file.string(),
                       excerpt(name),
                       bytes.empty() ? "neither in the file nor beside it" : "neither PNG nor JPEG"));
    return "";
  }

  std::unique_ptr<ufbx_scene, decltype(&ufbx_free_scene)> source_{nullptr, ufbx_free_scene};
  float metres_ = 1;
  std::vector<int> places_;  // in the figure, of each of the file's nodes
  std::vector<const ufbx_node*> mesh_nodes_;
};

}  // namespace

scene::Scene read_figure(const Path& file, const Reporter& report) {
  Import read(file);
  read.add_materials(file, report);
  read.add_surfaces();
  return std::move(read.figure);
}

std::pair<scene::Scene, scene::Animation> read_take(const Path& file, std::string_view name) {
  const Import read(file);
  return {read.figure, read.take(name)};
}

}  // namespace terpsi::fbx

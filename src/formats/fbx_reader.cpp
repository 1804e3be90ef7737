#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <algorithm>
#include <assimp/Importer.hpp>

#include "fbx_records.hpp"
#include "fbx_scene.hpp"
#include "gltf_file.hpp"
#include "skinning.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/base/text.hpp"

namespace terpsi::fbx {
namespace {

using scene::Affine;

Vec3 vector_of(const aiVector3D& vector) {
  return {vector.x, vector.y, vector.z};
}

Matrix rows_of(const aiVector3D* vectors, unsigned count) {
  Matrix rows(vectors == nullptr ? 0 : count, 3);
  for (long row = 0; row < rows.rows(); ++row) rows.row(row) = vector_of(vectors[row]);
  return rows;
}

/// Assimp's reading of a file, in terpsi's terms.
class Import {
 public:
  Import(const Path& file, bool with_materials) {
    const std::string bytes = read_file(file);
    require_within_limits(bytes);
    importer_.SetPropertyBool(AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, false);
    importer_.SetPropertyBool(AI_CONFIG_IMPORT_FBX_READ_MATERIALS, with_materials);
    importer_.SetPropertyBool(AI_CONFIG_IMPORT_FBX_READ_CAMERAS, false);
    importer_.SetPropertyBool(AI_CONFIG_IMPORT_FBX_READ_LIGHTS, false);
    importer_.SetPropertyBool(AI_CONFIG_IMPORT_REMOVE_EMPTY_BONES, false);
    source_ = importer_.ReadFileFromMemory(bytes.data(), bytes.size(),
                                           with_materials ? unsigned{aiProcess_Triangulate} : 0U, "fbx");
    if (source_ == nullptr || source_->mRootNode == nullptr)
      throw Error("the FBX cannot be read: {}", printable(importer_.GetErrorString()));
    metres_ = static_cast<float>(setting("UnitScaleFactor", 1) / 100);
    if (!(metres_ > 0)) throw Error("the file is damaged: its unit has no size");
    const auto axis = [&](const std::string& name, double usual) -> Vec3 {
      return Vec3::Unit(std::lround(std::clamp(setting(name, usual), 0.0, 2.0))) *
             (setting(name + "Sign", 1) < 0 ? -1.0F : 1.0F);
    };
    const Vec3 up = axis("UpAxis", 1);
    if (const Vec3 left = up.cross(axis("FrontAxis", 2)); left.norm() > 0)
      figure.nodes[0].rest.rotation = figure.nodes[0].stored.rotation = frame_from(left, up).conjugate();
    add_children(*source_->mRootNode, 0);
    find_joints();
  }

  scene::Scene figure;

  void add_surfaces() {
    for (const auto& [mesh, node] : meshes_) {
      scene::Surface surface{
          figure.nodes[node].name,
          metres_ * rows_of(mesh->mVertices, mesh->mNumVertices),
          rows_of(mesh->mNormals, mesh->mNumVertices),
          rows_of(mesh->mTextureCoords[0], mesh->mNumVertices).leftCols(2),
          {{static_cast<int>(std::min(mesh->mMaterialIndex, source_->mNumMaterials)), {}}}};
      surface.uvs.col(1) = 1 - surface.uvs.col(1).array();
      for (const aiFace& face : std::span(mesh->mFaces, mesh->mNumFaces)) {
        if (face.mNumIndices == 3)
          std::copy_n(face.mIndices, 3, std::back_inserter(surface.parts[0].corners));
      }
      for (const aiAnimMesh* morph : std::span(mesh->mAnimMeshes, mesh->mNumAnimMeshes)) {
        const std::string_view name = morph->mName.C_Str();
        if (morph->mVertices != nullptr && morph->mNumVertices == mesh->mNumVertices)
          surface.morphs.push_back(
              {std::string(name.substr(name.rfind('.') + 1)),
               metres_ * rows_of(morph->mVertices, morph->mNumVertices) - surface.positions});
      }
      add_weights(*mesh, surface);
      scene::add_at_rest(figure, std::move(surface), node, inverse_binds_of(*mesh));
    }
  }

  void add_materials(const Path& file, const Reporter& report) {
    for (const aiMaterial* source : std::span(source_->mMaterials, source_->mNumMaterials)) {
      scene::Material& material = figure.materials.emplace_back();
      aiString name;
      aiColor3D colour(0.8F, 0.8F, 0.8F);
      source->Get(AI_MATKEY_NAME, name);
      source->Get(AI_MATKEY_COLOR_DIFFUSE, colour);
      material = {name.C_Str(),
                  {colour.r, colour.g, colour.b, 1},
                  material.roughness,
                  image_of(*source, aiTextureType_DIFFUSE, file, report),
                  image_of(*source, aiTextureType_NORMALS, file, report)};
      // In FBX a texture stands in for the colour; in glTF the two are multiplied.
      if (!material.colour_image.empty()) material.colour.setOnes();
    }
    figure.materials.push_back({"plain"});
  }

  [[nodiscard]] scene::Animation take(std::string_view name) const {
    std::vector<std::string> names;
    for (const aiAnimation* any : std::span(source_->mAnimations, source_->mNumAnimations))
      names.emplace_back(any->mName.C_Str());
    const aiAnimation& chosen = *source_->mAnimations[scene::animation_named(names, name)];
    const double rate = chosen.mTicksPerSecond;
    if (!(rate > 0)) throw Error("the file is damaged: it has no frame rate");
    scene::Animation animation{.fps = rate >= 10 && rate <= 240 ? rate : 30, .start = INFINITY};
    const auto add = [&](int node, scene::Property property, auto keys, auto row_of) {
      if (node < 0 || keys.empty()) return;
      scene::Track& track = animation.tracks[{node, property}];
      track = {Curve(keys.size()), Matrix(keys.size(), row_of(keys[0].mValue).size())};
      for (long key = 0; key < std::ssize(keys); ++key) {
        track.times[key] = static_cast<float>(keys[key].mTime / rate);
        track.values.row(key) = row_of(keys[key].mValue);
      }
      track.check();
      if (keys.size() > 1) animation.start = std::min<double>(animation.start, track.times[0]);
    };
    for (const aiNodeAnim* channel : std::span(chosen.mChannels, chosen.mNumChannels)) {
      const int node = node_named(channel->mNodeName);
      add(node, scene::Property::kTranslation, std::span(channel->mPositionKeys, channel->mNumPositionKeys),
          [&](const aiVector3D& value) -> Vec3 { return metres_ * vector_of(value); });
      add(node, scene::Property::kRotation, std::span(channel->mRotationKeys, channel->mNumRotationKeys),
          [](const aiQuaternion& value) { return Eigen::Vector4f(value.x, value.y, value.z, value.w); });
      add(node, scene::Property::kScale, std::span(channel->mScalingKeys, channel->mNumScalingKeys),
          vector_of);
    }
    if (std::isinf(animation.start)) animation.start = 0;
    return animation;
  }

 private:
  [[nodiscard]] double setting(const std::string& key, double otherwise) const {
    const aiMetadata* settings = source_->mMetaData;
    if (settings == nullptr) return otherwise;
    if (std::int32_t whole = 0; settings->Get(key, whole)) return whole;
    if (float single = 0; settings->Get(key, single)) return single;
    settings->Get(key, otherwise);
    return otherwise;
  }

  [[nodiscard]] Affine affine_of(const aiMatrix4x4& matrix) const {
    Affine transform(
        Eigen::Matrix4f::NullaryExpr([&](long row, long column) { return matrix[row][column]; }).eval());
    transform.translation() *= metres_;
    return transform;
  }

  [[nodiscard]] int node_named(const aiString& name) const {
    const auto found = std::find_if(figure.nodes.begin() + 1, figure.nodes.end(),
                                    [&](const scene::Node& node) { return node.name == name.C_Str(); });
    return found == figure.nodes.end() ? -1 : static_cast<int>(found - figure.nodes.begin());
  }

  void add_children(const aiNode& parent, int parent_index) {
    for (const aiNode* child : std::span(parent.mChildren, parent.mNumChildren)) {
      const int index = figure.add(
          {child->mName.C_Str(), parent_index, scene::Placement::of(affine_of(child->mTransformation))});
      for (const unsigned mesh : std::span(child->mMeshes, child->mNumMeshes)) {
        if (mesh < source_->mNumMeshes) meshes_.emplace_back(source_->mMeshes[mesh], index);
      }
      add_children(*child, index);
    }
  }

  [[nodiscard]] scene::InverseBinds inverse_binds_of(const aiMesh& mesh) const {
    scene::InverseBinds binds;
    for (const aiBone* bone : std::span(mesh.mBones, mesh.mNumBones)) {
      if (const int node = node_named(bone->mName); node >= 0) binds[node] = affine_of(bone->mOffsetMatrix);
    }
    return binds;
  }

  /// Assimp does not say which nodes are bones: those that a mesh is bound to, and all below them but meshes.
  void find_joints() {
    const auto world = figure.rest_in_world();
    scene::InverseBinds from_world;
    for (const auto& [mesh, node] : meshes_) {
      for (const auto& [joint, bind] : inverse_binds_of(*mesh))
        from_world.emplace(joint, bind * world[node].inverse());
    }
    for (int index = 1; index < std::ssize(figure.nodes); ++index) {
      scene::Node& node = figure.nodes[index];
      const bool is_mesh =
          std::ranges::count(meshes_, index, [](const auto& entry) { return entry.second; }) > 0;
      node.is_joint = from_world.contains(index) || (figure.nodes[node.parent].is_joint && !is_mesh);
    }
    scene::rest_as_bound(figure, from_world);
  }

  void add_weights(const aiMesh& mesh, scene::Surface& surface) const {
    for (const aiBone* bone : std::span(mesh.mBones, mesh.mNumBones)) {
      const int node = node_named(bone->mName);
      if (node < 0) continue;
      surface.weights.resize(mesh.mNumVertices);
      for (const aiVertexWeight& weight : std::span(bone->mWeights, bone->mNumWeights)) {
        if (weight.mVertexId < mesh.mNumVertices)
          surface.weights[weight.mVertexId].emplace_back(node, weight.mWeight);
      }
    }
  }

  /// A texture outside the file is looked for by its name alone, near the file, since its path is the
  /// author's.
  [[nodiscard]] std::string image_of(const aiMaterial& material, aiTextureType type, const Path& file,
                                     const Reporter& report) const {
    aiString address;
    if (material.GetTexture(type, 0, &address) != AI_SUCCESS) return "";
    std::string_view name = address.C_Str();
    name.remove_prefix(name.find_last_of("/\\") + 1);
    std::string bytes;
    if (const aiTexture* inside = source_->GetEmbeddedTexture(address.C_Str());
        inside != nullptr && inside->mHeight == 0)
      bytes.assign(reinterpret_cast<const char*>(inside->pcData), inside->mWidth);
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

  Assimp::Importer importer_;
  const aiScene* source_ = nullptr;
  float metres_ = 1;
  std::vector<std::pair<const aiMesh*, int>> meshes_;  // and their nodes
};

}  // namespace

scene::Scene read_figure(const Path& file, const Reporter& report) {
  Import read(file, /*with_materials=*/true);
  read.add_materials(file, report);
  read.add_surfaces();
  return std::move(read.figure);
}

std::pair<scene::Scene, scene::Animation> read_take(const Path& file, std::string_view name) {
  const Import read(file, /*with_materials=*/false);
  return {read.figure, read.take(name)};
}

}  // namespace terpsi::fbx

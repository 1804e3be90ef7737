#include "terpsi/formats/glb.hpp"

#include <tiny_gltf.h>

#include <sstream>

#include "terpsi/base/array.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/formats/mannequin.hpp"

namespace terpsi {
namespace {

constexpr int kNoTarget = 0;

/// Stores `bytes` in the model's one buffer, and returns the index of an accessor for them.
int add_accessor(tinygltf::Model& model, std::string_view bytes, int component, int type, int target) {
  auto& data = model.buffers[0].data;
  tinygltf::BufferView view;
  view.buffer = 0;
  view.byteOffset = data.size();
  view.byteLength = bytes.size();
  view.target = target;
  model.bufferViews.push_back(view);
  data.insert(data.end(), bytes.begin(), bytes.end());
  data.resize((data.size() + 3) / 4 * 4);
  tinygltf::Accessor accessor;
  accessor.bufferView = static_cast<int>(model.bufferViews.size()) - 1;
  accessor.componentType = component;
  accessor.type = type;
  accessor.count =
      bytes.size() / tinygltf::GetComponentSizeInBytes(component) / tinygltf::GetNumComponentsInType(type);
  model.accessors.push_back(accessor);
  return static_cast<int>(model.accessors.size()) - 1;
}

/// The same for one float element a row, with the bounds that glTF asks of positions and times.
int add_rows(tinygltf::Model& model, const Matrix& rows, int type, int target = kNoTarget) {
  const int index = add_accessor(model, bytes_of(rows), TINYGLTF_COMPONENT_TYPE_FLOAT, type, target);
  for (const auto& column : rows.colwise()) {
    model.accessors[index].minValues.push_back(column.minCoeff());
    model.accessors[index].maxValues.push_back(column.maxCoeff());
  }
  return index;
}

void add_mannequin(tinygltf::Model& model, const Vec3& rest_root) {
  const Mesh& mesh = mannequin();
  Matrix columns(mesh.vertices.size(), 13);
  std::vector<std::array<std::uint8_t, 4>> joints;
  for (long index = 0; index < columns.rows(); ++index) {
    const Vertex& vertex = mesh.vertices[index];
    columns.row(index) << (vertex.position + rest_root).transpose(), vertex.normal.transpose(),
        vertex.colour.transpose(), 1 - vertex.second_weight, vertex.second_weight, 0, 0;
    // glTF wants joint 0 wherever the weight is 0.
    const auto used = [](Joint joint, float weight) {
      return static_cast<std::uint8_t>(weight > 0 ? joint : 0);
    };
    joints.push_back({used(vertex.joints[0], 1 - vertex.second_weight),
                      used(vertex.joints[1], vertex.second_weight), 0, 0});
  }
  constexpr int kVertices = TINYGLTF_TARGET_ARRAY_BUFFER;
  tinygltf::Primitive shared;
  shared.mode = TINYGLTF_MODE_TRIANGLES;
  shared.attributes = {
      {"POSITION", add_rows(model, columns.leftCols(3), TINYGLTF_TYPE_VEC3, kVertices)},
      {"NORMAL", add_rows(model, columns.middleCols(3, 3), TINYGLTF_TYPE_VEC3, kVertices)},
      {"WEIGHTS_0", add_rows(model, columns.rightCols(4), TINYGLTF_TYPE_VEC4, kVertices)},
      {"JOINTS_0", add_accessor(model, bytes_of(joints), TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE,
                                TINYGLTF_TYPE_VEC4, kVertices)}};

  // A material per colour, which is easier to restyle than vertex colours.
  std::map<std::vector<double>, decltype(mesh.triangles)> by_colour;
  for (const auto& triangle : mesh.triangles) {
    const Vec3& colour = mesh.vertices[triangle[0]].colour;
    by_colour[{colour.x(), colour.y(), colour.z(), 1}].push_back(triangle);
  }
  model.meshes.emplace_back().name = "mannequin";
  for (const auto& [colour, triangles] : by_colour) {
    tinygltf::Primitive& primitive = model.meshes[0].primitives.emplace_back(shared);
    primitive.material = static_cast<int>(model.materials.size());
    primitive.indices = add_accessor(model, bytes_of(triangles), TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT,
                                     TINYGLTF_TYPE_SCALAR, TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
    tinygltf::Material& material = model.materials.emplace_back();
    material.name = fmt::format("mannequin_{}", primitive.material);
    material.pbrMetallicRoughness.baseColorFactor = colour;
    material.pbrMetallicRoughness.metallicFactor = 0;
    material.pbrMetallicRoughness.roughnessFactor = 0.6;
  }
}

/// Node i is joint i.
void add_skeleton(tinygltf::Model& model, const Vec3& rest_root) {
  const auto rest = to_world(Pose()).positions;
  tinygltf::Skin& skin = model.skins.emplace_back();
  Matrix inverse_binds(kJointCount, 16);
  for (int joint = 0; joint < kJointCount; ++joint) {
    const Vec3& offset = joint == kPelvis ? rest_root : rest_offset(joint);
    tinygltf::Node& node = model.nodes.emplace_back();
    node.name = kJointNames[joint];
    node.translation.assign(offset.begin(), offset.end());
    if (joint != kPelvis) model.nodes[kParents[joint]].children.push_back(joint);
    skin.joints.push_back(joint);
    inverse_binds.row(joint) << 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -(rest[joint] + rest_root).transpose(), 1;
  }
  skin.name = "dancer";
  skin.skeleton = kPelvis;
  skin.inverseBindMatrices = add_rows(model, inverse_binds, TINYGLTF_TYPE_MAT4);
}

void add_animation(tinygltf::Model& model, const Motion& motion) {
  const Matrix rows = to_pose_rows(motion);
  const auto seconds = steps(0, 1 / motion.fps, motion.frames());
  const int times = add_rows(model, Eigen::VectorXd::Map(seconds.data(), motion.frames()).cast<float>(),
                             TINYGLTF_TYPE_SCALAR);
  tinygltf::Animation& animation = model.animations.emplace_back();
  animation.name = "dance";
  const auto animate = [&](int joint, const char* property, int values) {
    tinygltf::AnimationChannel& channel = animation.channels.emplace_back();
    channel.sampler = static_cast<int>(animation.samplers.size());
    channel.target_node = joint;
    channel.target_path = property;
    tinygltf::AnimationSampler& sampler = animation.samplers.emplace_back();
    sampler.input = times;
    sampler.output = values;
  };
  animate(kPelvis, "translation", add_rows(model, rows.leftCols(3), TINYGLTF_TYPE_VEC3));
  for (int joint = 0; joint < kJointCount; ++joint) {
    animate(joint, "rotation",
            add_rows(model, rows.middleCols(3 + 4L * joint, 4).rowwise().normalized(), TINYGLTF_TYPE_VEC4));
  }
}

}  // namespace

void write_glb(const Path& file, const Motion& motion) {
  const Vec3 rest_root(0, kBallHeight - to_world(Pose()).positions[kLeftFoot].y(), 0);
  tinygltf::Model model;
  model.asset.version = "2.0";
  model.asset.generator = "terpsi";
  model.buffers.emplace_back();
  add_skeleton(model, rest_root);
  add_mannequin(model, rest_root);
  add_animation(model, motion);
  tinygltf::Node& body = model.nodes.emplace_back();
  body.name = "mannequin";
  body.mesh = 0;
  body.skin = 0;
  model.scenes.emplace_back().nodes = {kPelvis, kJointCount};
  model.defaultScene = 0;

  std::ostringstream bytes;
  if (!tinygltf::TinyGLTF().WriteGltfSceneToStream(&model, bytes, /*prettyPrint=*/false,
                                                   /*writeBinary=*/true)) {
    throw FileError(file, "the glTF could not be encoded");
  }
  write_file(file, bytes.view());
}

}  // namespace terpsi

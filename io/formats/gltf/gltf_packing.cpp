#include "io/formats/gltf/gltf_packing.hpp"

#include <meshoptimizer.h>

#include <algorithm>

#include "core/base/array.hpp"
#include "io/formats/gltf/draco_mesh.hpp"

namespace terpsi::gltf {
namespace {

constexpr std::array kMeshoptNames = {"EXT_meshopt_compression", "KHR_meshopt_compression"};
constexpr const char* kDracoName = "KHR_draco_mesh_compression";

/// The library asserts what it takes, so all of that is checked here.
bool decode_meshopt(std::string_view packed, std::string_view mode, std::size_t count, std::size_t stride,
                    std::string& plain) {
  const auto* bytes = reinterpret_cast<const unsigned char*>(packed.data());
  if (mode == "ATTRIBUTES") {
    return stride % 4 == 0 && stride <= 256 &&
           meshopt_decodeVertexBuffer(plain.data(), count, stride, bytes, packed.size()) == 0;
  }
  if (stride != 2 && stride != 4) return false;
  if (mode == "INDICES")
    return meshopt_decodeIndexSequence(plain.data(), count, stride, bytes, packed.size()) == 0;
  return mode == "TRIANGLES" && count % 3 == 0 &&
         meshopt_decodeIndexBuffer(plain.data(), count, stride, bytes, packed.size()) == 0;
}

bool undo_filter(std::string_view filter, std::size_t count, std::size_t stride, std::string& plain) {
  const bool has_four_parts = stride == 4 || stride == 8;
  const auto undo = filter == "OCTAHEDRAL" && has_four_parts     ? meshopt_decodeFilterOct
                    : filter == "COLOR" && has_four_parts        ? meshopt_decodeFilterColor
                    : filter == "QUATERNION" && stride == 8      ? meshopt_decodeFilterQuat
                    : filter == "EXPONENTIAL" && stride % 4 == 0 ? meshopt_decodeFilterExp
                                                                 : nullptr;
  if (undo != nullptr) undo(plain.data(), count, stride);
  return undo != nullptr || filter == "NONE";
}

std::string unpacked_view(const File& file, const Json& packing) {
  constexpr double kBestRatio = 1100;  // which only a run of equal values reaches
  const std::string_view packed = file.bytes_at(packing);
  const std::size_t count = size_in(packing, "count");
  const std::size_t stride = size_in(packing, "byteStride");
  const double size = static_cast<double>(count) * static_cast<double>(stride);
  std::string plain(
      size <= std::min(kBestRatio * static_cast<double>(packed.size()), 1e9) ? count * stride : 0, '\0');
  if (plain.empty() || !decode_meshopt(packed, packing.value("mode", ""), count, stride, plain) ||
      !undo_filter(packing.value("filter", "NONE"), count, stride, plain))
    throw Error("the file is damaged: its meshopt data cannot be unpacked");
  return plain;
}

/// As floats, but for the joints, which must be whole numbers.
int add_attribute(File& file, const std::string& name, const Json& accessor,
                  const DracoMesh::Attribute& attribute) {
  Matrix rows = Matrix::Map(attribute.values.data(), std::ssize(attribute.values) / attribute.columns,
                            attribute.columns);
  if (!rows.allFinite()) throw Error("the file is damaged: its Draco data has values that are not numbers");
  if (name.starts_with("JOINTS_")) {
    const Eigen::Matrix<std::uint16_t, -1, -1, Eigen::RowMajor> joints =
        rows.cwiseMax(0).cwiseMin(65535).cast<std::uint16_t>();
    return file.add_accessor(bytes_of(joints), kUnsignedShort, joints.cols(), kVertexTarget);
  }
  if (accessor.value("normalized", false)) rows /= largest_component(accessor.at("componentType"));
  return file.add_rows(rows, kVertexTarget);
}

void unpack_primitive(File& file, Json& primitive) {
  const Json packing = primitive["extensions"][kDracoName];
  const DracoMesh mesh = decode_draco(file.view(packing.at("bufferView")));
  for (const auto& [name, id] : packing.at("attributes").items()) {
    const auto attribute =
        id.is_number_unsigned() ? mesh.attributes.find(id.get<std::uint32_t>()) : mesh.attributes.end();
    if (attribute == mesh.attributes.end())
      throw Error("the file is damaged: its Draco data lacks an attribute");
    Json& index = primitive.at("attributes").at(name);
    index = add_attribute(file, name, Json(file.item("accessors", index)), attribute->second);
  }
  primitive["indices"] = file.add_accessor(bytes_of(mesh.corners), kUnsignedInt, 1, kIndexTarget);
  primitive.erase("mode");
  primitive["extensions"].erase(kDracoName);
  if (primitive["extensions"].empty()) primitive.erase("extensions");
}

}  // namespace

Json* meshopt_in(Json& view) {
  for (const char* name : kMeshoptNames) {
    if (view.contains("extensions") && view["extensions"].contains(name)) return &view["extensions"][name];
  }
  return nullptr;
}

bool is_meshopt_fallback(const Json& buffer) {
  return std::ranges::any_of(kMeshoptNames, [&](const char* name) {
    return buffer.contains(Json::json_pointer("/extensions") / name / "fallback") &&
           buffer["extensions"][name]["fallback"] == true;
  });
}

void unpack_meshopt(File& file) {
  for (std::size_t index = 0; index < file.list("bufferViews").size(); ++index) {
    const Json* packing = meshopt_in(file.json["bufferViews"][index]);
    if (packing == nullptr) continue;
    const auto added = static_cast<std::size_t>(file.add_view(unpacked_view(file, *packing), 0));
    Json& views = file.json["bufferViews"];
    views[index].erase("extensions");
    views[index].update(views[added]);
    views.erase(added);
  }
  for (const char* name : kMeshoptNames) file.drop_extension(name);
}

void unpack_draco(File& file) {
  for (std::size_t mesh = 0; mesh < file.list("meshes").size(); ++mesh) {
    for (Json& primitive : file.json["meshes"][mesh].at("primitives")) {
      if (primitive.contains("extensions") && primitive["extensions"].contains(kDracoName))
        unpack_primitive(file, primitive);
    }
  }
  file.drop_extension(kDracoName);
}

}  // namespace terpsi::gltf

// It is compiled apart from its layer, for Draco's macros.
#include "io/formats/gltf/draco_mesh.hpp"

#include <draco/compression/decode.h>
#include <draco/compression/point_cloud/point_cloud_decoder.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>

#include "core/base/error.hpp"

namespace terpsi::gltf {
namespace {

/// Draco sets memory aside for the vertices and faces that a header claims.
bool claims_what_it_can_hold(draco::DecoderBuffer buffer) {
  const std::int64_t most = 256 * buffer.remaining_size();
  draco::DracoHeader header{};
  if (!draco::PointCloudDecoder::DecodeHeader(&buffer, &header).ok()) return false;
  draco::GeometryMetadata metadata;
  if ((header.flags & METADATA_FLAG_MASK) != 0 &&
      !draco::MetadataDecoder().DecodeGeometryMetadata(&buffer, &metadata))
    return false;
  std::uint8_t traversal = 0;
  if (header.encoder_method == draco::MESH_EDGEBREAKER_ENCODING && !buffer.Decode(&traversal)) return false;
  std::uint32_t one = 0;
  std::uint32_t other = 0;
  return draco::DecodeVarint(&one, &buffer) && draco::DecodeVarint(&other, &buffer) &&
         std::max(one, other) <= most;
}

[[noreturn]] void refuse_draco() {
  throw Error("the file is damaged: its Draco data cannot be unpacked");
}

DracoMesh::Attribute values_of(draco::PointAttribute& source, std::uint32_t points) {
  const int columns = source.num_components();
  if (columns < 1 || columns > 4 || (!source.is_mapping_identity() && source.indices_map_size() < points))
    refuse_draco();
  source.set_normalized(false);
  DracoMesh::Attribute attribute{columns, std::vector<float>(std::size_t{points} * columns)};
  for (std::uint32_t point = 0; point < points; ++point) {
    const draco::AttributeValueIndex value = source.mapped_index(draco::PointIndex(point));
    if (value.value() >= source.size() ||
        !source.ConvertValue(value, &attribute.values[std::size_t{point} * columns]))
      refuse_draco();
  }
  return attribute;
}

}  // namespace

DracoMesh decode_draco(std::string_view bytes) {
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  draco::Mesh source;
  if (!claims_what_it_can_hold(buffer) || !draco::Decoder().DecodeBufferToGeometry(&buffer, &source).ok() ||
      source.num_faces() == 0 || source.num_points() == 0)
    refuse_draco();
  DracoMesh mesh;
  for (draco::FaceIndex face(0); face < source.num_faces(); ++face) {
    for (const draco::PointIndex& point : source.face(face)) mesh.corners.push_back(point.value());
  }
  for (int index = 0; index < source.num_attributes(); ++index)
    mesh.attributes[source.attribute(index)->unique_id()] =
        values_of(*source.attribute(index), source.num_points());
  return mesh;
}

}  // namespace terpsi::gltf

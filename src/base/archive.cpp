#include "terpsi/base/archive.hpp"

#include <zlib.h>

#include "stored_arrays.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/base/limits.hpp"
#include "terpsi/base/text.hpp"

namespace terpsi {
namespace {

std::string checksum(std::string_view description, std::string_view data) {
  uLong crc = 0;
  for (const auto part : {description, data}) {
    crc = crc32_z(crc, reinterpret_cast<const Bytef*>(part.data()), part.size());
  }
  return fmt::format("{:08x}", crc);
}

void require_format(const Json& metadata, ArchiveFormat format) {
  const std::string kind = metadata.value("terpsi", "");
  if (kind.empty()) throw Error("is a safetensors file, but not a terpsi {}", format.kind);
  if (kind != format.kind) throw Error("is a terpsi {}, not a {}", excerpt(kind), format.kind);
  const auto version = parse_number(metadata.value("version", ""));
  if (!version) throw Error("the {} is damaged: it has no format version", format.kind);
  if (*version > format.version) {
    throw Error("the {} has format version {}, and this terpsi reads up to {}; update terpsi", format.kind,
                *version, format.version);
  }
}

Archive parse_archive(std::string_view bytes, ArchiveFormat format) {
  if (bytes.size() < 9 || bytes[8] != '{')
    throw Error("is not a terpsi {} (a safetensors file)", format.kind);
  ByteReader reader(bytes);
  Json header = parse_json(reader.take(reader.number(8)));
  const Json metadata = header.value("__metadata__", Json::object());
  header.erase("__metadata__");
  require_format(metadata, format);
  const std::string description = metadata.at("description");
  if (checksum(description, reader.rest()) != metadata.at("crc32")) {
    throw Error("the {} is damaged or cut short: its checksum does not match", format.kind);
  }
  Archive archive{parse_json(description), {}};
  std::size_t stored = 0;
  for (const auto& [name, entry] : header.items()) {
    archive.arrays[name] = stored_array(entry, reader.rest());
    stored += archive.arrays[name].values.size();
    if (2 * stored > bytes.size()) throw Error("the {} is damaged: its arrays overlap", format.kind);
  }
  return archive;
}

}  // namespace

Array stored_array(const Json& entry, std::string_view data) {
  static const std::map<std::string, std::string_view> types = {
      {"F16", "<f2"}, {"BF16", "<bf2"}, {"F32", "<f4"}, {"F64", "<f8"}, {"I64", "<i8"}};
  const std::string type = entry.at("dtype");
  if (!types.contains(type)) throw Error("arrays of type '{}' cannot be read", excerpt(type));
  const auto [begin, end] = entry.at("data_offsets").get<std::array<std::uint64_t, 2>>();
  ByteReader reader(data);
  reader.take(begin);
  return decode_array(reader.take(end - begin), types.at(type), entry.at("shape"));
}

const Array& Archive::array(const std::string& name) const {
  const auto found = arrays.find(name);
  if (found == arrays.end()) throw Error("the file is damaged: it has no array '{}'", name);
  return found->second;
}

void write_archive(const Path& file, ArchiveFormat format, const Archive& archive, Precision precision) {
  const bool half = precision == Precision::kHalf;
  Json header;
  std::string data;
  for (const auto& [name, array] : archive.arrays) {
    const auto begin = data.size();
    if (half) {
      data += bytes_of(std::vector<Eigen::half>(array.values.begin(), array.values.end()));
    } else {
      data += bytes_of(array.values);
    }
    header[name] = {
        {"dtype", half ? "F16" : "F32"}, {"shape", array.shape}, {"data_offsets", {begin, data.size()}}};
  }
  const std::string description = archive.description.dump(-1, ' ', false, Json::error_handler_t::replace);
  header["__metadata__"] = {{"terpsi", format.kind},
                            {"version", std::to_string(format.version)},
                            {"description", description},
                            {"crc32", checksum(description, data)}};
  std::string text = header.dump();
  text.append((8 - text.size() % 8) % 8, ' ');
  if (8 + text.size() + data.size() > limits::kTensorFileBytes)
    throw FileError(file, "would be larger than the limit of {} GiB", limits::kTensorFileBytes >> 30);
  AtomicFile output(file);
  output.append(bytes_of(std::vector<std::uint64_t>{text.size()}));
  output.append(text);
  output.append(data);
  output.commit();
}

Archive read_archive(const Path& file, ArchiveFormat format) {
  return about_json_file(file, [&] { return parse_archive(read_tensor_file(file), format); });
}

}  // namespace terpsi

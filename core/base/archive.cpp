#include "core/base/archive.hpp"

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/mapped_archive.hpp"
#include "core/base/mapped_file.hpp"
#include "core/base/parallel.hpp"
#include "core/base/stored_arrays.hpp"
#include "core/base/text.hpp"

namespace terpsi {
namespace {

std::string in_hex(std::uint32_t crc) {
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

std::string_view stored_type(const Json& entry) {
  static const std::map<std::string, std::string_view> types = {
      {"F16", "<f2"}, {"BF16", "<bf2"}, {"F32", "<f4"}, {"F64", "<f8"}, {"I64", "<i8"}};
  const std::string type = entry.at("dtype");
  if (!types.contains(type)) throw Error("arrays of type '{}' cannot be read", excerpt(type));
  return types.at(type);
}

std::string_view stored_bytes(const Json& entry, std::string_view data) {
  const auto [begin, end] = entry.at("data_offsets").get<std::array<std::uint64_t, 2>>();
  ByteReader reader(data);
  reader.take(begin);
  return reader.take(end - begin);
}

template <typename Any>
const Any& array_among(const std::map<std::string, Any>& arrays, const std::string& name) {
  const auto found = arrays.find(name);
  if (found == arrays.end()) throw Error("the file is damaged: it has no array '{}'", name);
  return found->second;
}

/// A file whose format and checksum are right.
struct CheckedArchive {
  Json description;
  Json entries;  // of the safetensors header
  std::string_view data;
};

CheckedArchive checked_archive(const MappedFile& file, ArchiveFormat format) {
  const std::string_view bytes = file.bytes();
  if (bytes.size() < 9 || bytes[8] != '{')
    throw Error("is not a terpsi {} (a safetensors file)", format.kind);
  ByteReader reader(bytes);
  Json header = parse_json(reader.take(reader.number(8)));
  const Json metadata = header.value("__metadata__", Json::object());
  header.erase("__metadata__");
  require_format(metadata, format);
  const std::string description = metadata.at("description");
  auto parsed = in_background([&] { return parse_json(description); });
  if (in_hex(file.checksum(crc_of(description), reader.rest())) != metadata.at("crc32").get<std::string>()) {
    throw Error("the {} is damaged or cut short: its checksum does not match", format.kind);
  }
  std::size_t stored = 0;
  for (const Json& entry : header) {
    stored += stored_bytes(entry, reader.rest()).size();
    if (stored > bytes.size()) throw Error("the {} is damaged: its arrays overlap", format.kind);
  }
  return {parsed.get(), std::move(header), reader.rest()};
}

}  // namespace

Array stored_array(const Json& entry, std::string_view data) {
  const std::string_view type = stored_type(entry);
  return decode_array(stored_bytes(entry, data), type, entry.at("shape"));
}

StoredRows::StoredRows(std::shared_ptr<const MappedFile> file, std::string_view bytes, std::string_view type,
                       const Shape& shape)
    : file_(std::move(file)), bytes_(bytes), type_(type), rows_(shape.empty() ? 1 : shape[0]) {
  if (rows_ < 1 || bytes.empty() || bytes.size() % rows_ != 0)
    throw Error("the file is damaged: an array of {} has {} bytes", describe(shape), bytes.size());
  const Shape of_row(shape.begin() + (shape.empty() ? 0 : 1), shape.end());
  columns_ = std::ssize(decode_array(bytes.substr(0, bytes.size() / rows_), type, of_row).values);
  file_->release();
}

Matrix StoredRows::read(Index first, Index count) const {
  if (first < 0 || count < 0 || first + count > rows_)
    throw Error("{} rows from {} on are asked of an array of {}", count, first, rows_);
  if (count == 0) return {0, columns_};
  const std::size_t row_bytes = bytes_.size() / rows_;
  const Array part =
      decode_array(bytes_.substr(first * row_bytes, count * row_bytes), type_, {count, columns_});
  file_->release();
  return part.matrix();
}

const Array& Archive::array(const std::string& name) const {
  return array_among(arrays, name);
}

void require_shape(const std::string& name, const Shape& stored, const Shape& needed) {
  if (stored != needed)
    throw Error("its array '{}' is {}, but the configuration needs {}", name, describe(stored),
                describe(needed));
}

void require_finite_array(const std::string& name, bool is_finite) {
  if (!is_finite) throw Error("the file is damaged: its array '{}' has values that are not numbers", name);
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
                            {"crc32", in_hex(crc_of(data, crc_of(description)))}};
  std::string text = header.dump();
  text.append((8 - text.size() % 8) % 8, ' ');
  if (std::uint64_t{8} + text.size() + data.size() > limits::kTensorFileBytes)
    throw FileError(file, "would be larger than the limit of {} GiB", limits::kTensorFileBytes >> 30);
  AtomicFile output(file);
  output.append(bytes_of(std::vector<std::uint64_t>{text.size()}));
  output.append(text);
  output.append(data);
  output.commit();
}

Archive read_archive(const Path& file, ArchiveFormat format) {
  return about_json_file(file, [&] {
    const MappedFile mapped(file);
    CheckedArchive checked = checked_archive(mapped, format);
    Archive archive{std::move(checked.description), {}};
    for (const auto& [name, entry] : checked.entries.items()) {
      archive.arrays[name] = stored_array(entry, checked.data);
      mapped.release();
    }
    return archive;
  });
}

MappedArchive map_archive(const Path& file, ArchiveFormat format) {
  return about_json_file(file, [&] {
    const auto mapped = std::make_shared<const MappedFile>(file);
    CheckedArchive checked = checked_archive(*mapped, format);
    MappedArchive archive{std::move(checked.description), {}};
    for (const auto& [name, entry] : checked.entries.items())
      archive.arrays[name] = {mapped, stored_bytes(entry, checked.data), stored_type(entry),
                              entry.at("shape")};
    return archive;
  });
}

const std::uint16_t* StoredArray::halves() const {
  double count = 1;
  for (const std::int64_t size : shape) count *= static_cast<double>(size);
  const bool fits = type == "<f2" && 2 * count == static_cast<double>(bytes.size()) &&
                    reinterpret_cast<std::uintptr_t>(bytes.data()) % 2 == 0;
  return fits ? reinterpret_cast<const std::uint16_t*>(bytes.data()) : nullptr;
}

const StoredArray& ArchiveView::array(const std::string& name, const Shape& needed) const {
  const StoredArray& found = array_among(arrays, name);
  require_shape(name, found.shape, needed);
  return found;
}

ArchiveView view_archive(const Path& file, ArchiveFormat format) {
  return about_json_file(file, [&] {
    ArchiveView view{.file = std::make_shared<const MappedFile>(file)};
    CheckedArchive checked = checked_archive(*view.file, format);
    view.description = std::move(checked.description);
    for (const auto& [name, entry] : checked.entries.items())
      view.arrays[name] = {stored_bytes(entry, checked.data), stored_type(entry), entry.at("shape")};
    return view;
  });
}

std::uint32_t checksum_of_archive(const Path& file) {
  const MappedFile mapped(file);
  return mapped.checksum(0, mapped.bytes());
}

}  // namespace terpsi

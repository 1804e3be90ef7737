#include "io/formats/fbx/fbx_records.hpp"

#include <zlib.h>

#include <algorithm>
#include <cstring>

#include "core/base/array.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace terpsi::fbx {
namespace {

constexpr std::string_view kFbxMagic = "Kaydara FBX Binary  ";
constexpr std::uint32_t kFbxVersion = 7400;
constexpr std::size_t kEmptyRecordBytes = 13;

template <typename Number>
std::string little_endian(Number value) {
  return std::string(bytes_of(std::array{value}));
}

std::string size_field(std::size_t size) {
  return little_endian(static_cast<std::uint32_t>(size));
}

void require_nesting(std::size_t depth) {
  if (depth > limits::kNesting) throw Error("its records nest deeper than {}", limits::kNesting);
}

struct StoredValue {
  char code;
  std::string_view bytes;
  std::size_t unpacked_size;
  bool is_deflated = false;
};

StoredValue take_value(ByteReader& reader) {
  constexpr std::size_t kBestDeflation = 1032;
  const auto code = static_cast<char>(reader.number(1));
  const auto is_among = [&](std::string_view codes) { return codes.find(code) != std::string_view::npos; };
  const std::size_t size = is_among("SR")     ? reader.number(4)
                           : is_among("DLdl") ? 8
                           : is_among("FIfi") ? 4
                           : code == 'Y'      ? 2
                                              : 1;
  if (is_among("SRBCYFIDL")) return {code, reader.take(size), size};
  if (!is_among("bcfidl"))
    throw Error("the file is damaged: byte {} is no type of value", reader.position() - 1);
  const std::size_t count = reader.number(4);
  const bool is_deflated = reader.number(4) != 0;
  const std::string_view bytes = reader.take(reader.number(4));
  if (count * size > bytes.size() * (is_deflated ? kBestDeflation : 1))
    throw Error("the file is damaged: an array claims {} values, which it cannot hold", count);
  return {code, bytes, count * size, is_deflated};
}

/// Adds up what a binary file's values claim. ufbx would pass in silence over a skin that names a vertex
/// which is not there.
class Claims {
 public:
  void add(std::string_view record, const StoredValue& value) {
    unpacked_ += value.unpacked_size;
    if (unpacked_ > limits::kFileBytes) throw Error("it unpacks to more than the limit of 2 GiB");
    if (record == "Vertices")
      most_vertices_ = std::max(most_vertices_, value.unpacked_size / (value.code == 'f' ? 12 : 24));
    if (record != "Indexes" || value.code != 'i' || value.unpacked_size == 0) return;
    std::vector<std::uint32_t> indices(value.unpacked_size / 4);
    uLongf size = value.unpacked_size;
    if (value.is_deflated) {
      uncompress(reinterpret_cast<Bytef*>(indices.data()), &size,
                 reinterpret_cast<const Bytef*>(value.bytes.data()), value.bytes.size());
    } else {
      std::memcpy(indices.data(), value.bytes.data(), size);
    }
    vertices_named_ = std::max(vertices_named_, std::size_t{std::ranges::max(indices)} + 1);
  }

  void check() const {
    if (vertices_named_ > most_vertices_)
      throw Error("the file is damaged: a skin names vertex {}, which no mesh has", vertices_named_ - 1);
  }

 private:
  std::size_t unpacked_ = 0, most_vertices_ = 0, vertices_named_ = 0;
};

void check_binary(std::string_view bytes) {
  ByteReader reader(bytes);
  reader.take(kFbxMagic.size() + 3);
  const auto version = reader.number(4);
  if (version < 7100)
    throw Error("it is FBX {:.1f}; export it as FBX 2011 or later", static_cast<double>(version) / 1000);
  const int word = version < 7500 ? 4 : 8;
  std::vector<std::size_t> ends;
  Claims claims;
  while (!reader.rest().empty()) {
    const std::size_t end = reader.number(word);
    const std::size_t values = reader.number(word);
    reader.take(word);
    const std::string_view name = reader.take(reader.number(1));
    if (end == 0 && ends.empty()) break;
    if (end > bytes.size()) throw Error("the file is cut short: it ends at byte {}", bytes.size());
    if (end != 0) ends.push_back(end);
    require_nesting(ends.size());
    for (std::size_t value = 0; value < values; ++value) claims.add(name, take_value(reader));
    while (!ends.empty() && reader.position() >= ends.back()) ends.pop_back();
  }
  claims.check();
}

void check_text(std::string_view text) {
  if (text.find("FBXHeaderExtension") == std::string_view::npos) throw Error("is not an FBX file");
  std::size_t depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"' || text[at] == ';') {
      at = std::min(text.find(text[at] == '"' ? '"' : '\n', at + 1), text.size());
    } else if (text[at] == '{' || text[at] == '}') {
      require_nesting(depth = text[at] == '{' ? depth + 1 : std::max<std::size_t>(depth, 1) - 1);
    } else if (text[at] == '*') {
      const std::string_view digits =
          text.substr(at + 1, text.find_first_not_of("0123456789", at + 1) - at - 1);
      if (parse_number(digits).value_or(0) > static_cast<double>(text.size()))
        throw Error("the file is damaged: an array claims {} values, which it cannot hold", excerpt(digits));
    }
  }
}

}  // namespace

void Record::put_coded(char code, std::string_view bytes) {
  (values_ += code) += bytes;
  ++value_count_;
}

void Record::put_array(char code, std::size_t count, std::string_view bytes) {
  put_coded(code, (size_field(count) + size_field(0) + size_field(bytes.size())).append(bytes));
}

void Record::put(bool value) {
  put_coded('C', value ? "T" : "F");
}
void Record::put(int value) {
  put_coded('I', little_endian(value));
}
void Record::put(std::int64_t value) {
  put_coded('L', little_endian(value));
}
void Record::put(double value) {
  put_coded('D', little_endian(value));
}
void Record::put(std::string_view text) {
  put_coded('S', size_field(text.size()).append(text));
}
void Record::put(Raw raw) {
  put_coded('R', size_field(raw.bytes.size()).append(raw.bytes));
}
void Record::put(const std::vector<int>& values) {
  put_array('i', values.size(), bytes_of(values));
}
void Record::put(const std::vector<std::int64_t>& values) {
  put_array('l', values.size(), bytes_of(values));
}
void Record::put(const std::vector<float>& values) {
  put_array('f', values.size(), bytes_of(values));
}
void Record::put(const std::vector<double>& values) {
  put_array('d', values.size(), bytes_of(values));
}

void Record::write(std::string& file) const {
  const std::size_t start = file.size();
  file += size_field(0) + size_field(value_count_) + size_field(values_.size()) +
          static_cast<char>(name_.size()) + name_;
  file += values_;
  for (const Record& child : children_) child.write(file);
  if (!children_.empty() || value_count_ == 0 || name_ == "AnimationLayer")
    file.append(kEmptyRecordBytes, '\0');
  file.replace(start, 4, size_field(file.size()));
}

std::string Record::as_file() const {
  // Autodesk's reader checks the footer against the file's id and time, so all three are fixed.
  constexpr std::string_view kFooterId = "\xFA\xBC\xAB\x09\xD0\xC8\xD4\x66\xB1\x76\xFB\x83\x1C\xF7\x26\x7E";
  constexpr std::string_view kFooterEnd = "\xF8\x5A\x8C\x6A\xDE\xF5\xD9\x7E\xEC\xE9\x0C\xE3\x75\x8F\x29\x0B";
  std::string file = std::string(kFbxMagic) + '\0' + '\x1A' + '\0' + little_endian(kFbxVersion);
  for (const Record& child : children_) child.write(file);
  file.append(kEmptyRecordBytes, '\0').append(kFooterId).append(4, '\0');
  file.append(16 - file.size() % 16, '\0')
      .append(little_endian(kFbxVersion))
      .append(120, '\0')
      .append(kFooterEnd);
  if (file.size() > limits::kFileBytes) throw Error("it would be larger than the limit of 2 GiB");
  return file;
}

void require_within_limits(std::string_view bytes) {
  return bytes.starts_with(kFbxMagic) ? check_binary(bytes) : check_text(bytes);
}

}  // namespace terpsi::fbx

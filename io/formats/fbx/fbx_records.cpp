#include "io/formats/fbx/fbx_records.hpp"

#include "core/base/array.hpp"
#include "core/base/error.hpp"
#include "core/base/limits.hpp"

namespace terpsi::fbx {
namespace {

constexpr std::uint32_t kFbxVersion = 7400;
constexpr std::size_t kEmptyRecordBytes = 13;

template <typename Number>
std::string little_endian(Number value) {
  return std::string(bytes_of(std::array{value}));
}

std::string size_field(std::size_t size) {
  return little_endian(static_cast<std::uint32_t>(size));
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
  std::string file = std::string(kBinaryStart) + '\0' + '\x1A' + '\0' + little_endian(kFbxVersion);
  for (const Record& child : children_) child.write(file);
  file.append(kEmptyRecordBytes, '\0').append(kFooterId).append(4, '\0');
  file.append(16 - file.size() % 16, '\0')
      .append(little_endian(kFbxVersion))
      .append(120, '\0')
      .append(kFooterEnd);
  if (file.size() > limits::kFileBytes) throw Error("it would be larger than the limit of 2 GiB");
  return file;
}

}  // namespace terpsi::fbx

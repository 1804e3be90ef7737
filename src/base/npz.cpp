#include <zip.h>

#include <memory>

#include "npy_bytes.hpp"
#include "stored_arrays.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/base/limits.hpp"
#include "terpsi/base/npy.hpp"
#include "terpsi/base/text.hpp"

namespace terpsi {
namespace {

using Zip = std::unique_ptr<zip_t, decltype(&zip_discard)>;

/// Read piece by piece, since the size that an entry claims may be false.
std::string unpacked_entry(zip_t* zip, zip_uint64_t index, zip_uint64_t claimed) {
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> entry(zip_fopen_index(zip, index, 0), zip_fclose);
  if (!entry) throw Error("an array cannot be unpacked: {}", zip_strerror(zip));
  std::string bytes;
  std::string piece(1 << 16, ' ');
  while (const auto count = zip_fread(entry.get(), piece.data(), piece.size())) {
    if (count < 0 || bytes.size() > claimed) throw Error("the file is damaged: an array cannot be unpacked");
    bytes.append(piece, 0, count);
  }
  return bytes;
}

}  // namespace

std::map<std::string, std::string> read_zip(const Path& file, std::string_view kind,
                                            const std::function<bool(std::string_view name)>& is_wanted) {
  require_readable(file);
  const Zip zip(zip_open(file.c_str(), ZIP_RDONLY, nullptr), zip_discard);
  if (!zip) throw Error("is not {}, or is cut short", kind);
  std::vector<zip_stat_t> entries;
  zip_uint64_t total = 0;
  for (zip_int64_t index = 0; index < zip_get_num_entries(zip.get(), 0); ++index) {
    zip_stat_t entry;
    if (zip_stat_index(zip.get(), index, 0, &entry) != 0 || !is_wanted(entry.name)) continue;
    if (entry.size > limits::kFileBytes - total) throw Error("it unpacks to more than the limit of 2 GiB");
    total += entries.emplace_back(entry).size;
  }
  std::map<std::string, std::string> contents;
  for (const zip_stat_t& entry : entries)
    contents[entry.name] = unpacked_entry(zip.get(), entry.index, entry.size);
  return contents;
}

std::map<std::string, Array> read_npz(const Path& file) {
  return about_file(file, [&] {
    std::map<std::string, Array> arrays;
    for (auto& [name, bytes] : read_zip(file, "a NumPy .npz file",
                                        [](std::string_view entry) { return entry.ends_with(".npy"); })) {
      if (auto array = numbers_in_npy(std::exchange(bytes, {})))
        arrays[Path(name).stem()] = std::move(*array);
    }
    return arrays;
  });
}

void write_npz(const Path& file, const std::map<std::string, Array>& arrays,
               const std::map<std::string, std::string>& texts) {
  std::map<std::string, std::string> entries;
  for (const auto& [name, array] : arrays)
    entries[name] = npy_header("<f4", array.shape).append(bytes_of(array.values));
  for (const auto& [name, text] : texts)
    entries[name] = npy_header(fmt::format("<U{}", text.size()), {})
                        .append(bytes_of(std::u32string(text.begin(), text.end())));

  // Packed in memory, since libzip would put a file of its own in the scratch file's place.
  const std::unique_ptr<zip_source_t, decltype(&zip_source_free)> packed(
      zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
  zip_t* zip = zip_open_from_source(packed.get(), ZIP_TRUNCATE, nullptr);
  if (zip == nullptr) throw FileError(file, "cannot be packed");
  zip_source_keep(packed.get());
  bool is_whole = true;
  for (const auto& [name, bytes] : entries) {
    const auto index =
        zip_file_add(zip, (name + ".npy").c_str(), zip_source_buffer(zip, bytes.data(), bytes.size(), 0), 0);
    // A fixed date (1980-01-01) gives the same dance the same bytes.
    is_whole = is_whole && index >= 0 && zip_file_set_dostime(zip, index, 0, 0x21, 0) == 0;
  }
  if (!is_whole || zip_close(zip) != 0) {
    zip_discard(zip);
    throw FileError(file, "cannot be packed");
  }
  zip_stat_t size;
  if (zip_source_stat(packed.get(), &size) != 0 || zip_source_open(packed.get()) != 0)
    throw FileError(file, "cannot be packed");
  std::string bytes(size.size, ' ');
  if (zip_source_read(packed.get(), bytes.data(), bytes.size()) != std::ssize(bytes))
    throw FileError(file, "cannot be packed");
  write_file(file, bytes);
}

}  // namespace terpsi

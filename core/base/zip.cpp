#include "core/base/zip.hpp"

#include <minizip/unzip.h>
#include <minizip/zip.h>

#include <memory>

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/mapped_file.hpp"

namespace terpsi {
namespace {

/// What minizip takes for a file: `source` is read, and `written` is written.
struct ZipMemory {
  std::string_view source;
  std::string written;
  std::uint64_t position = 0;

  static zlib_filefunc64_def functions() {
    static constexpr auto kOwn = [](void* stream) -> ZipMemory& { return *static_cast<ZipMemory*>(stream); };
    return {[](void*, const void* memory, int) { return const_cast<void*>(memory); },
            [](void*, void* stream, void* bytes, uLong count) {
              ZipMemory& own = kOwn(stream);
              const uLong read = own.position > own.source.size()
                                     ? 0
                                     : own.source.copy(static_cast<char*>(bytes), count, own.position);
              own.position += read;
              return read;
            },
            [](void*, void* stream, const void* bytes, uLong count) {
              ZipMemory& own = kOwn(stream);
              own.written.replace(own.position, count, static_cast<const char*>(bytes), count);
              own.position += count;
              return count;
            },
            [](void*, void* stream) -> ZPOS64_T { return kOwn(stream).position; },
            [](void*, void* stream, ZPOS64_T offset, int origin) -> long {
              ZipMemory& own = kOwn(stream);
              if (origin == ZLIB_FILEFUNC_SEEK_END) offset += own.source.size() + own.written.size();
              own.position = offset + (origin == ZLIB_FILEFUNC_SEEK_CUR ? own.position : 0);
              return 0;
            },
            [](void*, void*) { return 0; },
            [](void*, void*) { return 0; },
            nullptr};
  }
};

/// Read piece by piece, since the size that an entry claims may be false.
std::string unpacked_entry(unzFile zip, std::uint64_t claimed) {
  if (unzOpenCurrentFile(zip) != UNZ_OK)
    throw Error("an array cannot be unpacked: it is damaged, or packed in another way than by deflating");
  std::string bytes;
  std::string piece(1 << 16, ' ');
  int count = 0;
  while ((count = unzReadCurrentFile(zip, piece.data(), static_cast<unsigned>(piece.size()))) > 0)
    bytes.append(piece, 0, count);
  if (unzCloseCurrentFile(zip) != UNZ_OK || count < 0 || bytes.size() != claimed)
    throw Error("the file is damaged: an array cannot be unpacked");
  return bytes;
}

/// Calls `visit(name, size)` at each entry.
void for_each_entry(unzFile zip, const std::function<void(const std::string&, std::uint64_t)>& visit) {
  std::string name(1 << 16, '\0');
  for (int status = unzGoToFirstFile(zip); status != UNZ_END_OF_LIST_OF_FILE; status = unzGoToNextFile(zip)) {
    unz_file_info64 entry{};
    if (status != UNZ_OK ||
        unzGetCurrentFileInfo64(zip, &entry, name.data(), name.size(), nullptr, 0, nullptr, 0) != UNZ_OK)
      throw Error("the file is damaged: its list of contents cannot be read");
    visit(name.substr(0, entry.size_filename), entry.uncompressed_size);
  }
}

}  // namespace

std::map<std::string, std::string> read_zip(const Path& file, std::string_view kind,
                                            const std::function<bool(std::string_view name)>& is_wanted) {
  require_readable(file);
  const MappedFile mapped(file);
  ZipMemory memory{mapped.bytes()};
  auto functions = ZipMemory::functions();
  const std::unique_ptr<void, decltype(&unzClose)> zip(unzOpen2_64(&memory, &functions), unzClose);
  if (!zip) throw Error("is not {}, or is cut short", kind);
  std::uint64_t total = 0;
  for_each_entry(zip.get(), [&](const std::string& name, std::uint64_t size) {
    if (!is_wanted(name)) return;
    if (size > limits::kFileBytes - total) throw Error("it unpacks to more than the limit of 2 GiB");
    total += size;
  });
  std::map<std::string, std::string> contents;
  for_each_entry(zip.get(), [&](const std::string& name, std::uint64_t size) {
    if (is_wanted(name)) contents[name] = unpacked_entry(zip.get(), size);
  });
  return contents;
}

std::string zipped(const std::map<std::string, std::string>& entries) {
  ZipMemory memory;
  auto functions = ZipMemory::functions();
  zipFile zip = zipOpen2_64(&memory, APPEND_STATUS_CREATE, nullptr, &functions);
  const zip_fileinfo dated{.dosDate = 0x21 << 16};  // 1980-01-01
  bool is_whole = zip != nullptr;
  for (const auto& [name, bytes] : entries) {
    is_whole = is_whole && bytes.size() <= limits::kFileBytes &&
               zipOpenNewFileInZip(zip, name.c_str(), &dated, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED,
                                   Z_DEFAULT_COMPRESSION) == ZIP_OK &&
               zipWriteInFileInZip(zip, bytes.data(), static_cast<unsigned>(bytes.size())) == ZIP_OK &&
               zipCloseFileInZip(zip) == ZIP_OK;
  }
  if (zipClose(zip, nullptr) != ZIP_OK || !is_whole) throw Error("cannot be packed");
  return std::move(memory.written);
}

}  // namespace terpsi

// It is compiled apart from its layer, which would not survive the macros of windows.h.
#ifdef _WIN32

#include <direct.h>
#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>
#include <windows.h>

#include <cerrno>

#include "core/base/system.hpp"

namespace terpsi::os {
namespace {

Path file_of(HMODULE module) {
  std::wstring name(32768, L'\0');
  name.resize(::GetModuleFileNameW(module, name.data(), static_cast<DWORD>(name.size())));
  return name;
}

std::optional<std::string> recoded(std::string_view bytes, UINT from, UINT to) {
  if (bytes.empty()) return "";
  std::wstring wide(bytes.size(), L'\0');
  const int count =
      ::MultiByteToWideChar(from, MB_ERR_INVALID_CHARS, bytes.data(), static_cast<int>(bytes.size()),
                            wide.data(), static_cast<int>(wide.size()));
  if (count == 0) return std::nullopt;
  std::string result(3 * wide.size(), '\0');
  BOOL has_lost = FALSE;
  result.resize(::WideCharToMultiByte(to, 0, wide.data(), count, result.data(),
                                      static_cast<int>(result.size()), nullptr,
                                      to == CP_UTF8 ? nullptr : &has_lost));
  return result.empty() || has_lost ? std::nullopt : std::optional(result);
}

}  // namespace

std::optional<std::string> from_code_page(std::string_view bytes, int page) {
  return recoded(bytes, page, CP_UTF8);
}

std::optional<std::string> to_code_page(std::string_view text, int page) {
  return recoded(text, CP_UTF8, page);
}

bool can_read(const Path& file) {
  return ::_waccess(file.c_str(), 4) == 0;
}

bool can_write(const Path& file) {
  return ::_waccess(file.c_str(), 2) == 0;
}

OpenFile create_file(const Path& file) {
  const int descriptor =
      ::_wopen(file.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT, _S_IREAD | _S_IWRITE);
  return OpenFile(descriptor < 0 ? nullptr : ::_fdopen(descriptor, "wb"));
}

bool create_private_folder(const Path& folder) {
  return ::_wmkdir(folder.c_str()) == 0;  // a user's temporary folder is private already
}

OpenFile create_unnamed_file(const Path& /*folder*/) {
  return nullptr;
}

Path path_of_unnamed(std::FILE* /*file*/) {
  throw Error("Windows has no unnamed files");
}

bool give_name(std::FILE* /*unnamed*/, const Path& /*name*/) {
  errno = ENOSYS;
  return false;
}

bool flush_to_disk(std::FILE* file) {
  return std::fflush(file) == 0 && ::_commit(::_fileno(file)) == 0;
}

const char* map_file(const Path& file, std::size_t size) {
  HANDLE opened =
      ::CreateFileW(file.c_str(), GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                    nullptr, OPEN_EXISTING, FILE_ATTRIBUTE_NORMAL, nullptr);
  errno = EACCES;
  if (opened == INVALID_HANDLE_VALUE) return nullptr;
  HANDLE mapping = ::CreateFileMappingW(opened, nullptr, PAGE_READONLY, 0, 0, nullptr);
  ::CloseHandle(opened);
  errno = EIO;
  if (mapping == nullptr) return nullptr;
  const void* address = ::MapViewOfFile(mapping, FILE_MAP_READ, 0, 0, size);
  ::CloseHandle(mapping);
  return static_cast<const char*>(address);
}

void unmap_file(const char* bytes, std::size_t /*size*/) {
  ::UnmapViewOfFile(bytes);
}

void release_pages(const char* bytes, std::size_t size) {
  ::VirtualUnlock(const_cast<char*>(bytes), size);  // pages that were not locked leave the working set
}

Path program_file() {
  return file_of(nullptr);
}

Path library_file() {
  HMODULE module = nullptr;
  ::GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                       reinterpret_cast<LPCWSTR>(&library_file), &module);
  return file_of(module);
}

std::optional<std::string> environment_variable(const std::string& name) {
  const wchar_t* value = ::_wgetenv(Path(name).c_str());
  return value != nullptr ? std::optional(Path(value).string()) : std::nullopt;
}

}  // namespace terpsi::os

#endif

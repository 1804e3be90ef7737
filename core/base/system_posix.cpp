#ifndef _WIN32

#include <dlfcn.h>
#include <fcntl.h>
#include <iconv.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif
#ifdef __linux__
#include <link.h>
#include <sys/auxv.h>
#endif

#include <array>
#include <cerrno>
#include <climits>
#include <cstdlib>

#include "core/base/system.hpp"

namespace terpsi::os {
namespace {

OpenFile opened_for_writing(const Path& path, int flags) {
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CLOEXEC | flags, 0666);
  return OpenFile(descriptor < 0 ? nullptr : ::fdopen(descriptor, "wb"));
}

std::string iconv_name(int page) {
  return page == 936 ? "GBK" : fmt::format("CP{}", page);  // musl knows no other name for it
}

std::optional<std::string> recoded(std::string bytes, const std::string& from, const std::string& to) {
  iconv_t converter = ::iconv_open(to.c_str(), from.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string result(3 * bytes.size(), '\0');
  char* unread = bytes.data();
  char* unwritten = result.data();
  std::size_t left = bytes.size();
  std::size_t room = result.size();
  const bool is_exact = ::iconv(converter, &unread, &left, &unwritten, &room) == 0;
  ::iconv_close(converter);
  result.resize(result.size() - room);
  return is_exact ? std::optional(result) : std::nullopt;
}

}  // namespace

std::optional<std::string> from_code_page(std::string_view bytes, int page) {
  return recoded(std::string(bytes), iconv_name(page), "UTF-8");
}

std::optional<std::string> to_code_page(std::string_view text, int page) {
  return recoded(std::string(text), "UTF-8", iconv_name(page));
}

bool can_read(const Path& file) {
  return ::access(file.c_str(), R_OK) == 0;
}

bool can_write(const Path& file) {
  return ::access(file.c_str(), W_OK) == 0;
}

OpenFile create_file(const Path& file) {
  return opened_for_writing(file, O_CREAT | O_EXCL);
}

bool create_private_folder(const Path& folder) {
  return ::mkdir(folder.c_str(), 0700) == 0;
}

OpenFile create_unnamed_file([[maybe_unused]] const Path& folder) {
#ifdef __linux__
  if (can_read("/proc/self/fd")) return opened_for_writing(folder / ".", O_TMPFILE);
#endif
  return nullptr;
}

Path path_of_unnamed(std::FILE* file) {
  return std::filesystem::canonical("/proc/self") / "fd" / std::to_string(::fileno(file));
}

bool give_name(std::FILE* unnamed, const Path& name) {
  return ::linkat(AT_FDCWD, path_of_unnamed(unnamed).c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

bool flush_to_disk(std::FILE* file) {
  return std::fflush(file) == 0 && ::fsync(::fileno(file)) == 0;
}

const char* map_file(const Path& file, std::size_t size) {
  const int descriptor = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return nullptr;
  void* address = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  const int cause = errno;
  ::close(descriptor);
  errno = cause;
  return address == MAP_FAILED ? nullptr : static_cast<const char*>(address);
}

void unmap_file(const char* bytes, std::size_t size) {
  ::munmap(const_cast<char*>(bytes), size);
}

void release_pages([[maybe_unused]] const char* bytes, [[maybe_unused]] std::size_t size) {
#ifndef __EMSCRIPTEN__
  ::madvise(const_cast<char*>(bytes), size, MADV_DONTNEED);
#endif
}

Path program_file() {
#if defined(__APPLE__)
  std::array<char, PATH_MAX> name{};
  std::uint32_t size = name.size();
  _NSGetExecutablePath(name.data(), &size);
  return std::filesystem::weakly_canonical(name.data());
#elif defined(__linux__)
  constexpr const char* kOwn = "/proc/self/exe";
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the system's way to give it
  const auto* started_as = reinterpret_cast<const char*>(::getauxval(AT_EXECFN));
  return std::filesystem::weakly_canonical(can_read(kOwn) ? kOwn : started_as);
#else
  return "/bin/terpsi";  // WebAssembly has only the folders that its package makes
#endif
}

Path library_file() {
  [[maybe_unused]] Dl_info info{};
#if defined(__APPLE__)
  ::dladdr(reinterpret_cast<void*>(&library_file), &info);
  return std::filesystem::weakly_canonical(info.dli_fname);
#elif defined(__GLIBC__)
  link_map* module = nullptr;
  ::dladdr1(reinterpret_cast<void*>(&library_file), &info, reinterpret_cast<void**>(&module),
            RTLD_DL_LINKMAP);
  if (module == nullptr || *module->l_name == '\0') return program_file();
  std::array<char, PATH_MAX> origin{};  // absolute, even if it was loaded by a relative name
  ::dlinfo(module, RTLD_DI_ORIGIN, origin.data());
  return std::filesystem::weakly_canonical(origin.data()) / Path(module->l_name).filename();
#else
  return program_file();
#endif
}

std::optional<std::string> environment_variable(const std::string& name) {
  const char* value = std::getenv(name.c_str());
  return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

}  // namespace terpsi::os

#endif

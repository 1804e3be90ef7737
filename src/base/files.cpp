#include "terpsi/base/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <random>
#include <system_error>

#include "mapped_file.hpp"
#include "terpsi/base/limits.hpp"
#include "terpsi/base/text.hpp"

namespace terpsi {
namespace {

constexpr std::string_view kOpenFiles = "/proc/self/fd/";

Path unused_name_beside(const Path& file) {
  return file.parent_path() / fmt::format(".terpsi-{}-{:08x}.part", ::getpid(), std::random_device()());
}

std::string last_system_error() {
  return std::generic_category().message(errno);
}

std::string first_bytes(const Path& file, std::size_t count) {
  std::string bytes(std::min<std::size_t>(count, std::filesystem::file_size(file)), '\0');
  std::ifstream stream(file, std::ios::binary);
  if (!stream.read(bytes.data(), std::ssize(bytes))) {
    throw FileError(file, "cannot be read: {}", last_system_error());
  }
  return bytes;
}

}  // namespace

void require_readable_within(const Path& file, std::size_t most_bytes) {
  if (::access(file.c_str(), R_OK) != 0) throw FileError(file, "cannot be read: {}", last_system_error());
  if (std::filesystem::is_directory(file)) throw FileError(file, "is a folder, not a file");
  if (!std::filesystem::is_regular_file(file)) throw FileError(file, "is not a regular file");
  const auto size = std::filesystem::file_size(file);
  if (size == 0) throw FileError(file, "the file is empty");
  if (size > most_bytes)
    throw FileError(file, "the file is larger than the limit of {} GiB", most_bytes >> 30);
}

void require_readable(const Path& file) {
  require_readable_within(file, limits::kFileBytes);
}

void require_writable(const Path& file) {
  const AtomicFile probe(file);
}

void require_distinct(const Path& input, const Path& output) {
  std::error_code missing;
  if (std::filesystem::equivalent(input, output, missing))
    throw FileError(output, "is also the input, and would be overwritten");
}

std::string read_file(const Path& file) {
  require_readable(file);
  return first_bytes(file, limits::kFileBytes);
}

std::string read_tensor_file(const Path& file) {
  require_readable_within(file, limits::kTensorFileBytes);
  return first_bytes(file, 9).ends_with('{') ? first_bytes(file, limits::kTensorFileBytes) : read_file(file);
}

std::string extension_of(const Path& file) {
  return lower_case(file.extension().string());
}

Path program_folder() {
  return std::filesystem::canonical("/proc/self/exe").parent_path();
}

ScratchFolder::ScratchFolder() {
  const Path parent = std::filesystem::temp_directory_path();
  std::string pattern = parent / "terpsi-XXXXXX";
  if (::mkdtemp(pattern.data()) == nullptr)
    throw FileError(parent, "cannot hold temporary files: {}", last_system_error());
  folder_ = pattern;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

AtomicFile::AtomicFile(Path target) : target_(std::move(target)), destination_(target_) {
  std::error_code missing;
  const auto status = std::filesystem::status(target_, missing);
  const bool replacing = std::filesystem::exists(status);
  if (replacing) {
    if (std::filesystem::is_directory(status)) throw FileError(target_, "cannot be written: it is a folder");
    if (!std::filesystem::is_regular_file(status)) {
      throw FileError(target_, "cannot be written: it is not a regular file");
    }
    // A rename would replace a read-only file, which its owner asked us not to do.
    if (::access(target_.c_str(), W_OK) != 0) fail();
    destination_ = std::filesystem::canonical(target_);
  } else if (missing == std::errc::filename_too_long) {
    throw FileError(target_, "cannot be written: {}", missing.message());
  }
  // A file with no name leaves nothing behind if the program is killed; not every file system has them.
  descriptor_ = ::open((destination_.parent_path() / ".").c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
  scratch_ = fmt::format("{}{}", kOpenFiles, descriptor_);
  if (descriptor_ < 0) {
    scratch_ = unused_name_beside(destination_);
    descriptor_ = ::open(scratch_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  }
  if (descriptor_ < 0) fail();
  if (replacing) std::filesystem::permissions(scratch_, status.permissions(), missing);
}

AtomicFile::~AtomicFile() {
  ::close(descriptor_);
  if (!scratch_.string().starts_with(kOpenFiles)) ::unlink(scratch_.c_str());
}

void AtomicFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(written);
  }
}

void AtomicFile::commit() {
  if (::fsync(descriptor_) != 0) fail();
  if (scratch_.string().starts_with(kOpenFiles)) {
    const Path named = unused_name_beside(destination_);
    if (::linkat(AT_FDCWD, scratch_.c_str(), AT_FDCWD, named.c_str(), AT_SYMLINK_FOLLOW) != 0) fail();
    scratch_ = named;
  }
  if (::rename(scratch_.c_str(), destination_.c_str()) != 0) fail();
}

void AtomicFile::fail() const {
  const std::string cause = last_system_error();
  const bool has_folder = ::access((destination_.parent_path() / ".").c_str(), F_OK) == 0 || errno != ENOENT;
  throw FileError(target_, "cannot be written: {}", has_folder ? cause : "its folder does not exist");
}

void write_file(const Path& file, std::string_view bytes) {
  AtomicFile output(file);
  output.append(bytes);
  output.commit();
}

}  // namespace terpsi

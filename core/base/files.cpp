#include "core/base/files.hpp"

#include <cerrno>
#include <fstream>
#include <random>
#include <system_error>

#include "core/base/input_guard.hpp"
#include "core/base/limits.hpp"
#include "core/base/mapped_file.hpp"
#include "core/base/text.hpp"

namespace terpsi {
namespace {

std::string unused_name() {
  std::random_device source;
  return fmt::format("terpsi-{:08x}{:08x}", source(), source());
}

Path unused_name_beside(const Path& file) {
  return file.parent_path() / ("." + unused_name() + ".part");
}

std::string last_system_error() {
  return std::generic_category().message(errno);
}

std::string first_bytes(const Path& file, std::uint64_t count) {
  std::string bytes(std::min<std::uint64_t>(count, std::filesystem::file_size(file)), '\0');
  std::ifstream stream(file, std::ios::binary);
  if (!stream.read(bytes.data(), std::ssize(bytes))) {
    throw FileError(file, "cannot be read: {}", last_system_error());
  }
  return bytes;
}

}  // namespace

void require_readable_within(const Path& file, std::uint64_t most_bytes) {
  if (!os::can_read(file)) throw FileError(file, "cannot be read: {}", last_system_error());
  if (std::filesystem::is_directory(file)) throw FileError(file, "is a folder, not a file");
  if (!std::filesystem::is_regular_file(file)) throw FileError(file, "is not a regular file");
  input_guard::note_input(file);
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
  return os::program_file().parent_path();
}

ScratchFolder::ScratchFolder() {
  const Path parent = std::filesystem::temp_directory_path();
  folder_ = parent / unused_name();
  if (!os::create_private_folder(folder_))
    throw FileError(parent, "cannot hold temporary files: {}", last_system_error());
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
    input_guard::note_output(target_);
    if (std::filesystem::is_directory(status)) throw FileError(target_, "cannot be written: it is a folder");
    if (!std::filesystem::is_regular_file(status)) {
      throw FileError(target_, "cannot be written: it is not a regular file");
    }
    // A rename would replace a read-only file, which its owner asked us not to do.
    if (!os::can_write(target_)) fail();
    destination_ = std::filesystem::canonical(target_);
  } else if (missing == std::errc::filename_too_long) {
    throw FileError(target_, "cannot be written: {}", missing.message());
  }
  file_ = os::create_unnamed_file(destination_.parent_path());
  is_named_ = file_ == nullptr;
  scratch_ = is_named_ ? unused_name_beside(destination_) : os::path_of_unnamed(file_.get());
  if (is_named_) file_ = os::create_file(scratch_);
  if (!file_) fail();
  if (replacing) std::filesystem::permissions(scratch_, status.permissions(), missing);
}

AtomicFile::~AtomicFile() {
  file_.reset();
  if (std::error_code ignored; is_named_) std::filesystem::remove(scratch_, ignored);
}

void AtomicFile::append(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size() ||
      std::fflush(file_.get()) != 0)
    fail();
}

void AtomicFile::commit() {
  if (!os::flush_to_disk(file_.get())) fail();
  if (!is_named_) {
    scratch_ = unused_name_beside(destination_);
    is_named_ = os::give_name(file_.get(), scratch_);
    if (!is_named_) fail();
  }
  file_.reset();  // Windows renames no open file
  std::error_code failure;
  std::filesystem::rename(scratch_, destination_, failure);
  if (failure) throw FileError(target_, "cannot be written: {}", failure.message());
}

void AtomicFile::fail() const {
  const std::string cause = last_system_error();
  const bool has_folder = os::can_read(destination_.parent_path() / ".") || errno != ENOENT;
  throw FileError(target_, "cannot be written: {}", has_folder ? cause : "its folder does not exist");
}

void write_file(const Path& file, std::string_view bytes) {
  AtomicFile output(file);
  output.append(bytes);
  output.commit();
}

}  // namespace terpsi

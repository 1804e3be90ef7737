#include "apps/studio/file_store.hpp"

#include <algorithm>
#include <fstream>

#include "apps/studio/new_id.hpp"
#include "apps/studio/refusal.hpp"
#include "core/base/files.hpp"

namespace terpsi::studio {
namespace {

constexpr std::size_t kMostStoredFiles = 256;
constexpr std::size_t kMostStoredBytes = std::size_t{4} << 30;

Error storage_failure() {
  return Error("the studio cannot store the file: {}", std::generic_category().message(errno));
}

}  // namespace

StoredFile::StoredFile(std::string label)
    : id_(new_id()),
      label_(std::move(label)),
      unnamed_(os::create_unnamed_file(std::filesystem::temp_directory_path())) {
  path_ = unnamed_ ? os::path_of_unnamed(unnamed_.get()) : folder_.emplace() / "file";
  append("");
}

StoredFile::StoredFile(const Path& file, std::string label) : StoredFile(std::move(label)) {
  size_ = std::filesystem::file_size(file);
  if (!(std::ofstream(path_, std::ios::binary) << std::ifstream(file, std::ios::binary).rdbuf()).flush())
    throw storage_failure();
  std::filesystem::remove(file);
}

std::shared_ptr<StoredFile> StoredFile::create(std::string label) {
  return std::make_shared<StoredFile>(std::move(label));
}

void StoredFile::append(std::string_view bytes) {
  if (!std::ofstream(path_, std::ios::binary | std::ios::app).write(bytes.data(), std::ssize(bytes)).flush())
    throw storage_failure();
  size_ += bytes.size();
}

std::string StoredFile::read(std::size_t offset, std::size_t most) const {
  std::string bytes(most, '\0');
  std::ifstream stream(path_, std::ios::binary);
  bytes.resize(
      stream.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), std::ssize(bytes)).gcount());
  return bytes;
}

void StoredFile::link_as(const Path& link) const {
  unnamed_ ? std::filesystem::create_symlink(path_, link) : void(std::filesystem::copy_file(path_, link));
}

void FileStore::add(SharedFile file) {
  const std::lock_guard lock(mutex_);
  files_.push_front(std::move(file));
  std::size_t bytes = 0;
  for (const SharedFile& kept : files_) bytes += kept->size();
  for (; files_.size() > kMostStoredFiles || (files_.size() > 1 && bytes > kMostStoredBytes);
       files_.pop_back())
    bytes -= files_.back()->size();
}

SharedFile FileStore::find(const std::string& id) {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find(files_, id, &StoredFile::id);
  if (found == files_.end()) throw Refusal(kGone, "the studio does not have this file; send it again");
  files_.splice(files_.begin(), files_, found);
  return files_.front();
}

void FileStore::remove(const std::string& id) {
  const std::lock_guard lock(mutex_);
  files_.remove_if([&](const SharedFile& file) { return file->id() == id; });
}

}  // namespace terpsi::studio

#include "file_store.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "new_id.hpp"
#include "refusal.hpp"
#include "terpsi/base/files.hpp"

namespace terpsi::studio {
namespace {

constexpr std::size_t kMostStoredFiles = 256;
constexpr std::size_t kMostStoredBytes = std::size_t{4} << 30;

Error storage_failure() {
  return Error("the studio cannot store the file: {}", std::generic_category().message(errno));
}

}  // namespace

StoredFile::StoredFile(const Path& file, std::string label)
    : id_(new_id()),
      label_(std::move(label)),
      size_(std::filesystem::file_size(file)),
      descriptor_(::open(file.c_str(), O_RDWR | O_APPEND | O_CLOEXEC)) {
  if (descriptor_ < 0) throw storage_failure();
  ::unlink(file.c_str());
}

StoredFile::~StoredFile() {
  ::close(descriptor_);
}

std::shared_ptr<StoredFile> StoredFile::create(std::string label) {
  const ScratchFolder scratch;
  if (!std::ofstream(scratch / "new")) throw storage_failure();
  return std::make_shared<StoredFile>(scratch / "new", std::move(label));
}

void StoredFile::append(std::string_view bytes) {
  if (::write(descriptor_, bytes.data(), bytes.size()) != std::ssize(bytes)) throw storage_failure();
  size_ += bytes.size();
}

std::string StoredFile::read(std::size_t offset, std::size_t most) const {
  std::string bytes(most, '\0');
  bytes.resize(std::max<ssize_t>(0, ::pread(descriptor_, bytes.data(), most, static_cast<off_t>(offset))));
  return bytes;
}

void StoredFile::link_as(const Path& link) const {
  std::filesystem::create_symlink(fmt::format("/proc/self/fd/{}", descriptor_), link);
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

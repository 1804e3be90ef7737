#pragma once

#include <list>
#include <memory>
#include <mutex>

#include "core/base/files.hpp"

namespace terpsi::studio {

/// A temporary file. On Linux it is in no folder, so that nothing is left of it however the program ends.
class StoredFile {
 public:
  /// Takes over `file`, and removes its name. `label` is what the user calls it, and is never a path.
  StoredFile(const Path& file, std::string label);
  explicit StoredFile(std::string label);
  StoredFile(const StoredFile&) = delete;
  StoredFile& operator=(const StoredFile&) = delete;

  /// An empty one.
  static std::shared_ptr<StoredFile> create(std::string label);

  void append(std::string_view bytes);
  [[nodiscard]] std::string read(std::size_t offset, std::size_t most) const;
  /// Makes it readable as `link`.
  void link_as(const Path& link) const;

  [[nodiscard]] const std::string& id() const { return id_; }
  [[nodiscard]] const std::string& label() const { return label_; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::string id_, label_;
  std::size_t size_ = 0;
  os::OpenFile unnamed_;
  std::optional<ScratchFolder> folder_;  // in its place, where the system has no such files
  Path path_;
};

using SharedFile = std::shared_ptr<const StoredFile>;

/// Uploads and results. The page has its own copy of each and sends it again when asked, so the one that was
/// used longest ago may go when the store is full. Several threads may use it.
class FileStore {
 public:
  void add(SharedFile file);
  /// Throws a Refusal if it is not here.
  SharedFile find(const std::string& id);
  void remove(const std::string& id);

 private:
  std::mutex mutex_;
  std::list<SharedFile> files_;  // the last used first
};

}  // namespace terpsi::studio

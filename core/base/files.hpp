#pragma once

#include <string>
#include <string_view>

#include "core/base/error.hpp"
#include "core/base/system.hpp"

namespace terpsi {

/// Throws unless `file` is a readable, non-empty file within the size limit.
void require_readable(const Path& file);

/// Throws unless `file` could be written now. Leaves nothing behind.
void require_writable(const Path& file);

/// Throws if writing `output` would destroy `input`.
void require_distinct(const Path& input, const Path& output);

std::string read_file(const Path& file);

/// The same, with the higher size limit if it starts as a safetensors file does.
std::string read_tensor_file(const Path& file);

/// The extension in lower case, with its dot.
std::string extension_of(const Path& file);

/// The folder that holds the running program.
Path program_folder();

/// A private folder for temporary files, which goes with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] const Path& folder() const { return folder_; }
  Path operator/(const Path& name) const { return folder_ / name; }

 private:
  Path folder_;
};

/// A scratch file beside a target. The target changes only in commit(), and then all at once.
class AtomicFile {
 public:
  explicit AtomicFile(Path target);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  /// For libraries that open the file themselves.
  [[nodiscard]] const Path& scratch_path() const { return scratch_; }
  void append(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  Path target_;
  Path destination_;  // the target, past any symbolic links
  Path scratch_;
  os::OpenFile file_;
  bool is_named_ = false;
};

/// Replaces `file` atomically.
void write_file(const Path& file, std::string_view bytes);

}  // namespace terpsi

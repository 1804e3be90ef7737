#pragma once

#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/error.hpp"

/// All that base needs of an operating system beyond the standard library. A failure leaves its cause in
/// errno.
namespace terpsi::os {

struct FileCloser {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using OpenFile = std::unique_ptr<std::FILE, FileCloser>;

bool can_read(const Path& file);
bool can_write(const Path& file);

/// Makes a file for writing, unless one of that name is there.
OpenFile create_file(const Path& file);
/// The same for a folder that only its owner may enter.
bool create_private_folder(const Path& folder);

/// A file for writing that is in no folder, so that a program which is killed leaves nothing of it. Null
/// where the system or the disk under `folder` has no such files.
OpenFile create_unnamed_file(const Path& folder);
/// A path by which this program and those that it starts can reach such a file.
Path path_of_unnamed(std::FILE* file);
bool give_name(std::FILE* unnamed, const Path& name);

/// Returns once what has been written is on the disk.
bool flush_to_disk(std::FILE* file);

/// Of a whole file, for reading. Null on failure.
const char* map_file(const Path& file, std::size_t size);
void unmap_file(const char* bytes, std::size_t size);
/// Gives back the pages that have been read, where the system can.
void release_pages(const char* bytes, std::size_t size);

Path program_file();
/// The shared library that this code is linked into, or else the program.
Path library_file();

/// Between UTF-8 and one of Windows's code pages, such as 932. Nothing if a character is not valid, or has no
/// place there.
std::optional<std::string> from_code_page(std::string_view bytes, int page);
std::optional<std::string> to_code_page(std::string_view text, int page);

/// In UTF-8.
std::optional<std::string> environment_variable(const std::string& name);

}  // namespace terpsi::os

#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <stdexcept>
#include <utility>

#include "core/base/index.hpp"

namespace terpsi {

using Path = std::filesystem::path;

/// Bad input or a failed job. The message is written for the user.
class Error : public std::runtime_error {
 public:
  template <typename... Args>
  explicit Error(fmt::format_string<Args...> message, Args&&... args)
      : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

/// An Error whose message starts with the file that it concerns.
class FileError : public Error {
 public:
  template <typename... Args>
  FileError(const Path& file, fmt::format_string<Args...> cause, Args&&... args)
      : Error("{}: {}", file.string(), fmt::format(cause, std::forward<Args>(args)...)) {}
};

/// Runs `work`, and puts the name of `file` on any Error from it that names no file yet.
template <typename Work>
auto about_file(const Path& file, Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (const FileError&) {
    throw;
  } catch (const Error& error) {
    throw FileError(file, "{}", error.what());
  }
}

}  // namespace terpsi

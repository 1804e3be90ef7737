#include "core/base/installed.hpp"

#include "core/base/files.hpp"

/// find_package(terpsi) defines this anew, since a program that links the static libraries may lie anywhere.
#ifdef _WIN32
#define TERPSI_REPLACEABLE static  // MinGW has no dependable weak symbols
#else
#define TERPSI_REPLACEABLE extern "C" [[gnu::weak]]
#endif
TERPSI_REPLACEABLE const char* terpsi_package_folder() {
  return "";
}

namespace terpsi {
namespace {

Path found_shared_folder() {
  if (std::filesystem::exists(terpsi_package_folder())) return terpsi_package_folder();
  const Path own = os::library_file().parent_path();
  // In the Python package, from bin/ or lib/, and from lib/x86_64-linux-gnu/.
  for (const Path& prefix : {own, own.parent_path(), own.parent_path().parent_path()}) {
    std::error_code unreadable;
    if (std::filesystem::is_directory(prefix / "share/terpsi", unreadable)) return prefix / "share/terpsi";
  }
  return own.parent_path() / "share/terpsi";
}

}  // namespace

Path shared_folder() {
  static const Path folder = found_shared_folder();
  return folder;
}

Path weights_folder() {
  const auto chosen = os::environment_variable("TERPSI_WEIGHTS");
  return chosen ? Path(*chosen) : shared_folder() / "weights";
}

Path web_folder() {
  Path folder = shared_folder() / "web";
  if (!std::filesystem::exists(folder / "player.js"))
    throw Error(
        "this terpsi was built without npm, so it has no studio and writes no .html. Install npm, and build "
        "it again");
  return folder;
}

}  // namespace terpsi

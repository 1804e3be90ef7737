#include "terpsi/base/installed.hpp"

#include <dlfcn.h>
#include <link.h>

#include <array>
#include <climits>
#include <cstdlib>

#include "terpsi/base/files.hpp"

/// find_package(terpsi) defines this, since a program that links the static libraries may lie anywhere.
extern "C" [[gnu::weak]] const char* terpsi_package_folder();

namespace terpsi {
namespace {

/// Of the shared library or the program that this code is linked into.
Path own_folder() {
  Dl_info info;
  link_map* module = nullptr;
  ::dladdr1(reinterpret_cast<void*>(&own_folder), &info, reinterpret_cast<void**>(&module), RTLD_DL_LINKMAP);
  if (module == nullptr || *module->l_name == '\0') return program_folder();
  std::array<char, PATH_MAX> origin{};  // absolute, even if it was loaded by a relative name
  ::dlinfo(module, RTLD_DI_ORIGIN, origin.data());
  return std::filesystem::weakly_canonical(origin.data());
}

Path found_shared_folder() {
  if (terpsi_package_folder != nullptr && std::filesystem::exists(terpsi_package_folder()))
    return terpsi_package_folder();
  const Path own = own_folder();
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
  const char* chosen = std::getenv("TERPSI_WEIGHTS");
  return chosen != nullptr ? Path(chosen) : shared_folder() / "weights";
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

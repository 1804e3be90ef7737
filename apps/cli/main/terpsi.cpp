// The terpsi command. It links neither LibTorch nor Ceres, and hands the commands that need them over to
// terpsi-engine and terpsi-capture.

#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "apps/cli/commands.hpp"

namespace terpsi::cli {
namespace {

template <typename Asked, typename... Kinds>
constexpr bool kIsAmong = (std::is_same_v<Asked, Kinds> || ...);

// Returns only if there is no such program.
void become([[maybe_unused]] const Path& program, [[maybe_unused]] char** argv) {
#ifndef _WIN32
  if (!std::filesystem::exists(program)) return;
  ::execv(program.c_str(), argv);
  throw FileError(program, "this command needs it, but it cannot be started: {}",
                  std::generic_category().message(errno));
#endif
}

[[noreturn]] void hand_over(const char* name, std::string_view need, char** argv) {
  become(program_folder() / name, argv);
  throw Error(
      "this command needs {}, and this terpsi has no {} beside it. "
      "Build terpsi from its source on Linux, where ./run installs what it needs",
      need, name);
}

int dispatch(int argc, char** argv) {
  const auto run_anywhere = [&]<typename Asked>(const Asked& call) -> int {
    if constexpr (kIsAmong<Asked, TrainCall>) {
      hand_over("terpsi-engine", "LibTorch", argv);
    } else if constexpr (kIsAmong<Asked, ReconstructCall>) {
      hand_over("terpsi-capture", "Ceres", argv);
    } else if constexpr (!TERPSI_WHOLE && kIsAmong<Asked, EvalCall, PrepareCall, StudioCall>) {
      become(program_folder() / "../whole/terpsi", argv);
      throw Error("this command is in the target terpsi_whole, which is not built. ./run builds it");
    } else {
      if constexpr (std::is_base_of_v<GenerateArguments, Asked>) {
        if (needs_libtorch(call.device)) hand_over("terpsi-engine", "LibTorch", argv);
      }
      return run(call);
    }
  };
  return std::visit(run_anywhere, parse_arguments(argc, argv));
}

}  // namespace
}  // namespace terpsi::cli

#ifdef _WIN32
// windows.h would bring macros that our names do not survive.
extern "C" [[gnu::dllimport]] int SetConsoleOutputCP(unsigned page);

// main() would get its arguments in the local code page, which cannot hold every name. A path gives UTF-8.
extern "C" int wmain(int argc, wchar_t** wide) {
  constexpr unsigned kUtf8 = 65001;
  SetConsoleOutputCP(kUtf8);
  const auto in_utf8 = [](int count, char** given) {
    std::vector<std::string> texts;
    for (wchar_t* text : std::span(reinterpret_cast<wchar_t**>(given), count))
      texts.push_back(terpsi::Path(text).string());
    std::vector<char*> words;
    for (std::string& text : texts) words.push_back(text.data());
    return terpsi::cli::dispatch(count, words.data());
  };
  return terpsi::cli::exit_status_of(in_utf8, argc, reinterpret_cast<char**>(wide));
}
#else
int main(int argc, char** argv) {
  return terpsi::cli::exit_status_of(terpsi::cli::dispatch, argc, argv);
}
#endif

// The terpsi command. Loading LibTorch takes most of a second, and Ceres brings a score of libraries too. So
// this program links neither, and hands the commands that need them over to terpsi-engine and terpsi-capture.

#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "../commands.hpp"
#include "terpsi/base/files.hpp"

namespace {

[[noreturn]] void become(const char* name, char** argv) {
  const terpsi::Path program = terpsi::program_folder() / name;
  ::execv(program.c_str(), argv);
  throw terpsi::FileError(program, "this command needs it, but it cannot be started: {}",
                          std::generic_category().message(errno));
}

int dispatch(int argc, char** argv) {
  namespace cli = terpsi::cli;
  const auto run_anywhere = [&](const auto& call) -> int {
    if constexpr (requires { cli::run(call); }) {
      return cli::run(call);
    } else {
      if constexpr (requires { cli::needs_models(call); }) {
        if (!cli::needs_models(call)) return cli::run_evaluation(call, cli::request_from(call));
      }

      become(std::is_same_v<decltype(call), const cli::ReconstructCall&> ? "terpsi-capture" : "terpsi-engine",
             argv);
    }
  };
  return std::visit(run_anywhere, cli::parse_arguments(argc, argv));
}

}  // namespace

int main(int argc, char** argv) {
  return terpsi::cli::exit_status_of(dispatch, argc, argv);
}

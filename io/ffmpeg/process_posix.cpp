#include "io/ffmpeg/process.hpp"

#if defined(__EMSCRIPTEN__)

std::unique_ptr<terpsi::Process> terpsi::Process::start(const Path& /*program*/,
                                                        const std::vector<std::string>& /*arguments*/,
                                                        Pipe /*pipe*/, const Path& /*log*/) {
  return nullptr;
}

#elif !defined(_WIN32)

#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>

extern "C" char** environ;  // NOLINT(readability-redundant-declaration): only glibc declares it

namespace terpsi {
namespace {

#ifdef SOCK_CLOEXEC
constexpr int kOwnSocket = SOCK_STREAM | SOCK_CLOEXEC;
#else
constexpr int kOwnSocket = SOCK_STREAM;
#endif

template <typename Call>
auto despite_signals(const Call& call) {
  auto result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

/// Its pipe is a socket, since writing to one that has closed can be kept from raising a signal.
class PosixProcess : public Process {
 public:
  PosixProcess(pid_t child, int socket) : child_(child), socket_(socket) {}
  ~PosixProcess() override {
    if (socket_ < 0) return;
    ::kill(child_, SIGKILL);
    PosixProcess::finish();
  }

  std::size_t read_some(std::span<char> bytes) override {
    return std::max<ssize_t>(0, despite_signals([&] { return ::read(socket_, bytes.data(), bytes.size()); }));
  }

  std::size_t write_some(std::string_view bytes) override {
    return std::max<ssize_t>(
        0, despite_signals([&] { return ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL); }));
  }

  bool finish() override {
    ::shutdown(socket_, SHUT_RDWR);  // also for any copy that a fork has made
    ::close(std::exchange(socket_, -1));
    int status = 0;
    despite_signals([&] { return ::waitpid(child_, &status, 0); });
    return status == 0;
  }

 private:
  pid_t child_;
  int socket_;
};

}  // namespace

std::unique_ptr<Process> Process::start(const Path& program, const std::vector<std::string>& arguments,
                                        Pipe pipe, const Path& log) {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, kOwnSocket, 0, ends.data()) != 0) return nullptr;
  for (const int end : ends) ::fcntl(end, F_SETFD, FD_CLOEXEC);
  const bool feeds = pipe == Pipe::kToInput;
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_adddup2(&actions, ends[1], feeds ? STDIN_FILENO : STDOUT_FILENO);
  ::posix_spawn_file_actions_addopen(&actions, feeds ? STDOUT_FILENO : STDIN_FILENO, "/dev/null", O_RDWR, 0);
  ::posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  std::vector words(arguments.size() + 2, static_cast<char*>(nullptr));
  words[0] = const_cast<char*>(program.c_str());
  for (std::size_t index = 0; index < arguments.size(); ++index)
    words[index + 1] = const_cast<char*>(arguments[index].c_str());
  pid_t child = 0;
  const int failure = ::posix_spawn(&child, program.c_str(), &actions, nullptr, words.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  ::close(ends[1]);
  if (failure == 0) return std::make_unique<PosixProcess>(child, ends[0]);
  ::close(ends[0]);
  return nullptr;
}

}  // namespace terpsi

#endif

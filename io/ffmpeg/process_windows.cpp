// It is compiled apart from its layer, which would not survive the macros of windows.h.
#ifdef _WIN32

#include <windows.h>

#include <mutex>

#include "io/ffmpeg/process.hpp"

namespace terpsi {
namespace {

using Handle = std::unique_ptr<void, decltype(&::CloseHandle)>;

/// Windows hands a program one line, which the program splits by these rules.
std::wstring as_one_word(const std::wstring& argument) {
  std::wstring word = L"\"";
  std::size_t slashes = 0;
  for (const wchar_t letter : argument) {
    if (letter == L'"') word.append(slashes + 1, L'\\');
    slashes = letter == L'\\' ? slashes + 1 : 0;
    word += letter;
  }
  return word.append(slashes, L'\\') + L"\" ";
}

class WindowsProcess : public Process {
 public:
  WindowsProcess(Handle child, Handle pipe) : child_(std::move(child)), pipe_(std::move(pipe)) {}
  ~WindowsProcess() override {
    if (!pipe_) return;
    ::TerminateProcess(child_.get(), 1);
    WindowsProcess::finish();
  }

  std::size_t read_some(std::span<char> bytes) override {
    DWORD count = 0;
    return ::ReadFile(pipe_.get(), bytes.data(), static_cast<DWORD>(bytes.size()), &count, nullptr) ? count
                                                                                                    : 0;
  }

  std::size_t write_some(std::string_view bytes) override {
    DWORD count = 0;
    return ::WriteFile(pipe_.get(), bytes.data(), static_cast<DWORD>(bytes.size()), &count, nullptr) ? count
                                                                                                     : 0;
  }

  bool finish() override {
    pipe_.reset();
    ::WaitForSingleObject(child_.get(), INFINITE);
    DWORD status = 1;
    ::GetExitCodeProcess(child_.get(), &status);
    return status == 0;
  }

 private:
  Handle child_, pipe_;
};

}  // namespace

std::unique_ptr<Process> Process::start(const Path& program, const std::vector<std::string>& arguments,
                                        Pipe pipe, const Path& log) {
  // A child inherits every handle that is inheritable at the time, so only one is started at once.
  static std::mutex starting;
  const std::lock_guard lock(starting);
  SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
  HANDLE reading = nullptr;
  HANDLE writing = nullptr;
  if (!::CreatePipe(&reading, &writing, &inherited, 1 << 20)) return nullptr;
  const bool feeds = pipe == Pipe::kToInput;
  Handle ours(feeds ? writing : reading, ::CloseHandle);
  const Handle theirs(feeds ? reading : writing, ::CloseHandle);
  ::SetHandleInformation(ours.get(), HANDLE_FLAG_INHERIT, 0);
  const auto opened = [&](const wchar_t* name) {
    return Handle(::CreateFileW(name, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE,
                                &inherited, OPEN_ALWAYS, FILE_ATTRIBUTE_NORMAL, nullptr),
                  ::CloseHandle);
  };
  const Handle nothing = opened(L"NUL");
  const Handle errors = opened(log.c_str());
  STARTUPINFOW streams{.cb = sizeof streams,
                       .dwFlags = STARTF_USESTDHANDLES,
                       .hStdInput = feeds ? theirs.get() : nothing.get(),
                       .hStdOutput = feeds ? nothing.get() : theirs.get(),
                       .hStdError = errors.get()};
  std::wstring line = as_one_word(program.wstring());
  for (const std::string& argument : arguments) line += as_one_word(Path(argument).wstring());
  PROCESS_INFORMATION child{};
  if (!::CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, TRUE, CREATE_NO_WINDOW, nullptr,
                        nullptr, &streams, &child))
    return nullptr;
  ::CloseHandle(child.hThread);
  return std::make_unique<WindowsProcess>(Handle(child.hProcess, ::CloseHandle), std::move(ours));
}

}  // namespace terpsi

#endif

#include "io/ffmpeg/ffmpeg_run.hpp"

#include <fstream>

#include "core/base/text.hpp"

namespace terpsi {
namespace {

#if defined(_WIN32)
constexpr std::string_view kFfmpegName = "ffmpeg.exe";
constexpr std::string_view kPathSeparator = ";";
#else
constexpr std::string_view kFfmpegName = "ffmpeg";
constexpr std::string_view kPathSeparator = ":";
#endif

#if defined(_WIN32)
constexpr std::string_view kFfmpegAdvice =
    "Install it with 'winget install ffmpeg', or put ffmpeg.exe beside terpsi.exe";
#elif defined(__APPLE__)
constexpr std::string_view kFfmpegAdvice = "Install it with 'brew install ffmpeg'";
#elif defined(__EMSCRIPTEN__)
constexpr std::string_view kFfmpegAdvice = "WebAssembly cannot run it; the terpsi command can";
#else
constexpr std::string_view kFfmpegAdvice =
    "Install it with 'sudo apt install ffmpeg', or your system's own command";
#endif

/// Empty if there is none.
Path ffmpeg_program() {
  std::vector<Path> places;
  if (const auto chosen = os::environment_variable("TERPSI_FFMPEG")) {
    places.emplace_back(*chosen);
  } else {
    places.push_back(program_folder() / kFfmpegName);
    const std::string folders = os::environment_variable("PATH").value_or("");
    for (const std::string_view folder : split(folders, kPathSeparator))
      places.push_back(Path(folder) / kFfmpegName);
  }
  for (const Path& place : places) {
    if (std::error_code unreadable; std::filesystem::is_regular_file(place, unreadable)) return place;
  }
  return {};
}

}  // namespace

bool has_ffmpeg() {
  return !ffmpeg_program().empty();
}

void require_ffmpeg(std::string_view need) {
  if (!has_ffmpeg()) throw Error("{}, which needs FFmpeg. {}", need, kFfmpegAdvice);
}

std::string ffmpeg_address(const Path& file) {
  return "file:" + file.string();
}

FfmpegRun::FfmpegRun(std::vector<std::string> arguments, Process::Pipe pipe) {
  arguments.insert(arguments.begin(), {"-nostdin", "-loglevel", "repeat+error", "-y"});
  const Path program = ffmpeg_program();
  process_ = Process::start(program, arguments, pipe, scratch_ / "log");
  if (!process_) throw Error("FFmpeg cannot be started, as '{}'", program.string());
}

std::size_t FfmpegRun::read(std::span<char> bytes) {
  std::size_t filled = 0;
  while (filled < bytes.size()) {
    const std::size_t count = process_->read_some(bytes.subspan(filled));
    if (count == 0) break;
    filled += count;
  }
  return filled;
}

void FfmpegRun::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::size_t count = process_->write_some(bytes);
    if (count == 0) {
      finish_writing();
      throw Error("cannot be written: FFmpeg stopped early");
    }
    bytes.remove_prefix(count);
  }
}

void FfmpegRun::finish_writing() {
  // FFmpeg succeeds although the disk was full.
  const bool has_succeeded = finish();
  const auto lines = complaints();
  if (!has_succeeded || !lines.empty())
    throw Error("cannot be written (FFmpeg: {})",
                lines.empty() ? "it was stopped" : printable(lines.front()));
}

std::vector<std::string> FfmpegRun::complaints() const {
  std::ifstream log(scratch_ / "log");
  std::vector<std::string> lines;
  for (std::string line; std::getline(log, line);) lines.push_back(line);
  return lines;
}

}  // namespace terpsi

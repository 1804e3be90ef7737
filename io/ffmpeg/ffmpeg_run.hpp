#pragma once

#include "core/base/files.hpp"
#include "io/ffmpeg/process.hpp"

/// FFmpeg is run as a program, and only for the formats that terpsi has no codec for. Any version then
/// serves, and it is the one that the user's own package manager installed.
namespace terpsi {

/// Whether there is one: that of TERPSI_FFMPEG, one beside this program, or one on the PATH.
bool has_ffmpeg();

/// Throws unless there is: "`need`, which needs FFmpeg", and how to install it.
void require_ffmpeg(std::string_view need);

/// How FFmpeg is told of a local file, whatever its name looks like.
std::string ffmpeg_address(const Path& file);

class FfmpegRun {
 public:
  FfmpegRun(std::vector<std::string> arguments, Process::Pipe pipe);

  /// Fills `bytes` as far as the output lasts, and returns how many that is.
  std::size_t read(std::span<char> bytes);
  /// Throws if FFmpeg has stopped.
  void write(std::string_view bytes);

  /// Waits for it to end, and returns whether it succeeded.
  bool finish() { return process_->finish(); }
  /// The same, but it throws that the file cannot be written, with FFmpeg's reason.
  void finish_writing();
  /// The lines that it has printed, which are all errors.
  [[nodiscard]] std::vector<std::string> complaints() const;

 private:
  ScratchFolder scratch_;
  std::unique_ptr<Process> process_;
};

}  // namespace terpsi

#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/base/error.hpp"

namespace terpsi {

/// Another program, with a pipe to its input or from its output. It is ended if it outlives this object.
class Process {
 public:
  enum class Pipe { kToInput, kFromOutput };

  /// No shell reads the `arguments`. What the program says on standard error goes to the file `log`. Null if
  /// it cannot be started.
  static std::unique_ptr<Process> start(const Path& program, const std::vector<std::string>& arguments,
                                        Pipe pipe, const Path& log);

  Process() = default;
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  virtual ~Process() = default;

  /// How many came, which is 0 only at the end.
  virtual std::size_t read_some(std::span<char> bytes) = 0;
  /// How many went, which is 0 only if the program has stopped reading.
  virtual std::size_t write_some(std::string_view bytes) = 0;
  /// Closes the pipe and waits. Returns whether the program succeeded.
  virtual bool finish() = 0;
};

}  // namespace terpsi

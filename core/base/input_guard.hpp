#pragma once

#include "core/base/error.hpp"

/// Keeps a command from replacing a file that it reads, under any name or link. Every read and write of a
/// file passes through here. It does nothing until start(), since a program that uses the library may well
/// load a file and then save it.
namespace terpsi::input_guard {

/// It is no Error, which an import would report and then pass over.
class InputAtRisk : public std::runtime_error {
 public:
  explicit InputAtRisk(const Path& output);
};

/// For the rest of the process.
void start();

/// Each throws InputAtRisk if the file has been noted as the other.
void note_input(const Path& file);
void note_output(const Path& file);

/// For a file that is meant to be read and written in turn, as a checkpoint is.
void exempt(const Path& file);

}  // namespace terpsi::input_guard

#pragma once

#include "core/base/error.hpp"
#include "core/base/progress.hpp"

namespace terpsi {

/// Runs `work`, and returns whether it could use `file`. One bad file does not stop an import.
template <typename Work>
bool attempt(const Path& file, const Reporter& report, const Work& work) {
  try {
    about_file(file, work);
    return true;
  } catch (const Error& error) {
    report(fmt::format("warning: left out {}", error.what()));
    return false;
  }
}

}  // namespace terpsi

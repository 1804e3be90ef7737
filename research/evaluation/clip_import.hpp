#pragma once

#include "research/evaluation/motion_set.hpp"

namespace terpsi::evaluation {

/// A motion file, or a captioned stretch of one.
struct ClipSource {
  Path file;
  std::string name;
  std::vector<std::string> captions;
  std::string animation;
  double start = 0;  ///< Seconds.
  std::optional<double> end;
};

struct Import {
  ImportedClip clip;
  std::vector<std::string> doubts;  ///< What had to be guessed or mended.
};

/// Reads a clip into metres, Y up. Throws if it is too short to score, or holds NaN.
Import import_clip(const ClipSource& source, const ImportOptions& options);

}  // namespace terpsi::evaluation

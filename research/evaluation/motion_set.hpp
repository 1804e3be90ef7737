#pragma once

#include "research/evaluation/job.hpp"

namespace terpsi::evaluation {

/// A motion as it is scored.
struct ImportedClip {
  Path file;
  std::string name;  ///< Unique within its set.
  std::vector<std::string> captions;
  metrics::JointTrack track;  ///< At the file's own rate.
  double seed_seconds = 0;    ///< See MotionFile::seed_frames.
  std::string note;           ///< How it was read.
};

struct ImportOptions {
  std::string label;  ///< For the progress line.
  std::optional<double> fps;
  std::string_view fps_flag;  ///< For the warning that a rate was assumed.
  std::optional<UpAxis> up;
  bool is_real = false;  ///< Then AIST++'s ignore_list.txt is heeded, in the folder or beside it.
};

/// Calls `visit` with each clip of a folder or file, one at a time. A clip that cannot be read, or that
/// `visit` throws on, is left out by name. Throws if none is left.
void for_each_clip(const Path& path, const ImportOptions& options, Job& job,
                   const std::function<void(const ImportedClip&)>& visit);

}  // namespace terpsi::evaluation

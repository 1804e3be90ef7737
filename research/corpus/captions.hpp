#pragma once

#include <optional>

#include "core/base/progress.hpp"
#include "research/corpus/corpus.hpp"

namespace terpsi {

/// A caption for a stretch of a motion file.
struct Caption {
  Path file;
  std::string animation;  ///< Of a GLB file that holds several.
  double start = 0;       ///< Seconds.
  std::optional<double> end;
  std::string kind;
  std::string text;
  std::optional<bool> held_out;
  Span span = Span::kFree;
  BodyPart part = BodyPart::kWhole;
};

/// Reads a captions.csv. Its files are looked for beside it, and then in `folders`.
std::vector<Caption> read_captions(const Path& file, const std::vector<Path>& folders);

/// The same, with a warning for each column that is not read.
std::vector<Caption> read_captions_with(const Path& file, const std::vector<Path>& folders,
                                        const Reporter& report);

/// Whether `folder` has HumanML3D's layout.
bool is_humanml3d(const Path& folder);

/// The captions of a HumanML3D folder, without those of its mirrored copies.
std::vector<Caption> read_humanml3d_captions(const Path& folder, const Reporter& report);

Wordings read_wordings(const Path& file);

}  // namespace terpsi

#pragma once

#include <optional>
#include <string>

#include "core/audio/rhythm.hpp"
#include "core/base/progress.hpp"
#include "core/motion/skeleton/motion.hpp"
#include "io/formats/characters/character.hpp"
#include "io/pictures/contact_sheet.hpp"
#include "io/sound/decode.hpp"

namespace terpsi {

/// A finished motion, with what its pictures and videos show beside it.
struct Performance {
  Motion motion;
  std::string title;
  Beats beats;                               ///< In the motion's seconds; may be empty.
  Path song;                                 ///< May be empty.
  double song_start = 0;                     ///< The song's time at the motion's time 0.
  std::vector<Subtitle> subtitles;           ///< What was prompted, in order.
  std::optional<RiggedCharacter> character;  ///< In place of the mannequin, in .glb, .fbx, .bvh and .html.
  Sound music;  ///< Mono, from the motion's time 0. A video or page plays it if there is no `song`.
};

/// Those that write_output() knows: ".bvh" and so on.
std::vector<std::string_view> output_extensions();

/// Throws unless write_output() knows the extension and could write the file. Call it before long work.
void require_output(const Path& file);

/// Writes .bvh, .glb, .fbx, .vrma, .vmd, .npy (frames x 24 x 3 joint positions), .npz (AMASS's keys), .pkl
/// (AIST++'s), .mp4, .html or .png, atomically.
void write_output(const Path& file, const Performance& performance, const Reporter& report = report_nothing);

}  // namespace terpsi

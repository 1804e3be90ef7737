#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/base/error.hpp"

namespace terpsi {

/// The files under some folders, sorted by what they are. A key is an AIST++ name, which means the same
/// thing in any folder, or else a path without its extension: for speech, that of its TextGrid.
struct Inventory {
  std::map<std::string, std::vector<Path>> motions;  ///< The forms of each clip, best first.
  std::map<std::string, Path> music;                 ///< Sound files, and AIST++ pieces as feature files.
  std::set<std::string> held_out;                    ///< From AIST++'s validation and test lists.
  std::vector<Path> captions;                        ///< Each captions.csv.
  std::set<Path> humanml3d;                 ///< Folders in that layout. Their files are not listed above.
  std::set<std::string> speeches;           ///< The keys of BEAT's recordings.
  std::set<std::string> held_out_speeches;  ///< Their names, from BEAT2's table.
  std::vector<Path> track_tables;           ///< Each tracks.csv.
};

/// The arrays in the folder `features`, if there is one, are not motion.
Inventory take_inventory(const std::vector<Path>& folders, const Path& features);

}  // namespace terpsi

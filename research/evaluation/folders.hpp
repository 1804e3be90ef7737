#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/base/error.hpp"

/// What is in a folder, and which files belong together by name.
namespace terpsi::evaluation {

using FileFilter = std::function<bool(const Path&)>;

void require_present(const Path& path);

/// All `wanted` files under a folder that are not hidden, in order; or a file itself, if it is wanted.
std::vector<Path> files_under(const Path& path, const FileFilter& wanted);

/// Of those, the ones directly in the folder, unless there are none. Peers keep caches in subfolders.
std::vector<Path> files_of(const Path& path, const FileFilter& wanted);

bool is_motion_file(const Path& file);
bool is_text_file(const Path& file);
bool is_bailando_sequence(const Path& file);

/// Whether `path` has motion files, or captions that name some.
bool holds_motion(const Path& path);

/// The captions.csv of a folder, however its name is capitalised.
std::optional<Path> caption_table_of(const Path& folder);

/// A file's name without the extensions of motion, sound and text: "a.1" for "a.1.pkl.npy".
std::string bare_name(const Path& file);

/// The last AIST++ piece, such as "mBR0", in a name. FACT appends the music's to the seed motion's.
std::optional<std::string> piece_in(std::string_view name);

/// Which of `candidates` belongs with `name`: the same name, or else the longest that is a whole part of it,
/// as "song" is of "song_seed2", or else one of the same AIST++ piece.
std::optional<std::string> partner_of(const std::string& name, const std::vector<std::string>& candidates);

}  // namespace terpsi::evaluation

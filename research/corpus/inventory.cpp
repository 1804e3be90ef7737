#include "research/corpus/inventory.hpp"

#include <algorithm>

#include "core/base/files.hpp"
#include "core/base/table.hpp"
#include "core/base/text.hpp"
#include "core/plan/styles.hpp"
#include "io/sound/decode.hpp"
#include "research/corpus/captions.hpp"

namespace terpsi {
namespace {

/// HumanML3D folders are not entered, but added to `humanml3d`.
std::vector<Path> files_under(const Path& folder, std::set<Path>& humanml3d) {
  if (is_humanml3d(folder)) {
    humanml3d.insert(folder);
    return {};
  }
  std::error_code error;
  std::vector<Path> files;
  for (std::filesystem::recursive_directory_iterator at(folder, error), end; !error && at != end;
       at.increment(error)) {
    if (at->is_directory() && is_humanml3d(at->path())) {
      humanml3d.insert(at->path());
      at.disable_recursion_pending();
    }
    if (!at->is_directory() && !at->path().filename().string().starts_with('.')) files.push_back(at->path());
  }
  if (error) throw FileError(folder, "cannot be read as a folder: {}", error.message());
  std::ranges::sort(files);
  return files;
}

/// SMPL poses, then keypoints, then BVH. AIST++ tells its two kinds of pickle apart by folder.
int rank_of_form(const Path& file) {
  if (extension_of(file) == ".pkl")
    return file.parent_path().filename().string().starts_with("keypoints") ? 1 : 0;
  return extension_of(file) == ".npy" ? 2 : 3;
}

void add_names(const Path& list, std::set<std::string>& names) {
  const std::string text = read_text(list);
  for (const auto name : split(text)) names.emplace(name);
}

/// BEAT has a recording's word timings beside it, and BEAT2 in a folder beside its own.
class Transcripts {
 public:
  explicit Transcripts(const std::vector<Path>& files) {
    for (const Path& file : files) {
      if (extension_of(file) == ".textgrid") by_name_.emplace(file.stem().string(), file.parent_path());
    }
  }

  /// The key of the recording that `file` belongs to, or nothing.
  [[nodiscard]] std::string key_of(const Path& file) const {
    const auto [first, end] = by_name_.equal_range(file.stem().string());
    for (auto entry = first; entry != end; ++entry) {
      const Path& folder = entry->second;
      const bool is_apart = lower_case(folder.filename().string()) == "textgrid";
      if (is_apart ? folder.parent_path() == file.parent_path().parent_path() : folder == file.parent_path())
        return (folder / file.stem()).string();
    }
    return "";
  }

 private:
  std::multimap<std::string, Path> by_name_;
};

void add_held_out_speeches(const Path& table, std::set<std::string>& names) {
  for (const TableRow& row : read_table(table, {{"id", "", true}, {"type", "", true}})) {
    const std::string split = lower_case(row.cells.at("type"));
    if (split == "val" || split == "test") names.insert(row.cells.at("id"));
  }
}

void sort_file(const Path& file, const Transcripts& transcripts, Inventory& inventory,
               std::set<std::string>& ignored) {
  const std::string stem = file.stem().string();
  const std::string extension = extension_of(file);
  const bool is_piece = aist_piece_bpm(stem).has_value();
  std::string key = transcripts.key_of(file);
  if (key.empty()) {
    key = is_piece || parse_aist_name(stem) ? stem : (file.parent_path() / stem).string();
  } else {
    inventory.speeches.insert(key);
  }
  if (file.filename() == "ignore_list.txt") {
    add_names(file, ignored);
  } else if (file.filename() == "crossmodal_val.txt" || file.filename() == "crossmodal_test.txt") {
    add_names(file, inventory.held_out);
  } else if (file.filename() == "train_test_split.csv") {
    add_held_out_speeches(file, inventory.held_out_speeches);
  } else if (lower_case(file.filename().string()) == "captions.csv") {
    inventory.captions.push_back(file);
  } else if (lower_case(file.filename().string()) == "tracks.csv") {
    inventory.track_tables.push_back(file);
  } else if (has_sound_extension(file)) {
    inventory.music[key] = file;
  } else if (is_piece && extension == ".npy") {
    inventory.music.emplace(key, file);  // unless the sound itself is there
  } else if (std::ranges::count(split(".bvh .fbx .pkl .npy .npz"), extension) > 0) {
    if (file.parent_path().filename() != "keypoints2d") inventory.motions[key].push_back(file);
  }
}

}  // namespace

Inventory take_inventory(const std::vector<Path>& folders, const Path& features) {
  Inventory inventory;
  std::vector<Path> files;
  for (const Path& folder : folders)
    std::ranges::move(files_under(folder, inventory.humanml3d), std::back_inserter(files));
  std::erase_if(files, [&](const Path& file) {
    std::error_code missing;
    return extension_of(file) == ".npy" && std::filesystem::equivalent(file.parent_path(), features, missing);
  });
  const Transcripts transcripts(files);
  std::set<std::string> ignored;
  for (const Path& file : files) sort_file(file, transcripts, inventory, ignored);
  for (const auto& name : ignored) inventory.motions.erase(name);
  for (auto& [key, forms] : inventory.motions) std::ranges::stable_sort(forms, {}, rank_of_form);
  return inventory;
}

}  // namespace terpsi

#include "research/evaluation/folders.hpp"

#include <algorithm>

#include "core/audio/features.hpp"
#include "core/base/files.hpp"
#include "core/base/npy.hpp"
#include "core/base/text.hpp"
#include "core/plan/styles.hpp"
#include "io/sound/decode.hpp"

namespace terpsi::evaluation {
namespace {

constexpr std::string_view kNameSeparators = "_-. ()[]";

bool has_extension_among(const Path& file, std::string_view extensions) {
  return std::ranges::count(split(extensions), extension_of(file)) > 0;
}

bool is_music_array(const Path& file) {
  try {
    const Shape shape = read_npy_shape(file);
    return shape.size() == 2 && (shape[1] == kFactColumns || shape[1] == kBailandoColumns);
  } catch (const Error&) {
    return false;  // and reading it as motion names the fault
  }
}

bool is_whole_part(std::string_view part, std::string_view name) {
  const auto is_edge = [&](std::size_t at) {
    return at >= name.size() || kNameSeparators.find(name[at]) != std::string_view::npos;
  };
  for (auto at = name.find(part); at != std::string_view::npos; at = name.find(part, at + 1)) {
    if ((at == 0 || is_edge(at - 1)) && is_edge(at + part.size())) return true;
  }
  return false;
}

std::vector<Path> listed(const Path& path, const FileFilter& wanted, bool with_subfolders) {
  require_present(path);
  if (!std::filesystem::is_directory(path)) return wanted(path) ? std::vector{path} : std::vector<Path>();
  std::error_code error;
  std::vector<Path> files;
  for (std::filesystem::recursive_directory_iterator at(path, error), end; !error && at != end;
       at.increment(error)) {
    std::error_code broken_link;
    const bool is_hidden = at->path().filename().string().starts_with('.');
    if (is_hidden || !with_subfolders) at.disable_recursion_pending();
    if (!is_hidden && !at->is_directory(broken_link) && wanted(at->path())) files.push_back(at->path());
  }
  if (error) throw FileError(path, "cannot be read as a folder: {}", error.message());
  std::ranges::sort(files);
  return files;
}

}  // namespace

void require_present(const Path& path) {
  std::error_code error;
  if (!std::filesystem::exists(path, error))
    throw FileError(path, "{}", error ? error.message() : "there is no such file or folder");
}

std::vector<Path> files_under(const Path& path, const FileFilter& wanted) {
  return listed(path, wanted, true);
}

std::vector<Path> files_of(const Path& path, const FileFilter& wanted) {
  auto files = listed(path, wanted, false);
  return files.empty() ? files_under(path, wanted) : files;
}

bool is_bailando_sequence(const Path& file) {
  if (extension_of(file) != ".json") return false;
  try {
    return read_file(file).find("\"dance_array\"") != std::string::npos;
  } catch (const Error&) {
    return false;
  }
}

bool is_motion_file(const Path& file) {
  return has_extension_among(file, ".bvh .glb .gltf .vrma .pkl .npz .fbx") || is_bailando_sequence(file) ||
         (extension_of(file) == ".npy" && !is_music_array(file));
}

bool is_text_file(const Path& file) {
  return has_extension_among(file, ".csv .tsv .txt .json");
}

std::optional<Path> caption_table_of(const Path& folder) {
  if (!std::filesystem::is_directory(folder)) return std::nullopt;
  const auto tables = listed(
      folder, [](const Path& file) { return lower_case(file.filename().string()) == "captions.csv"; }, false);
  return tables.empty() ? std::nullopt : std::optional(tables.front());
}

bool holds_motion(const Path& path) {
  return !files_of(path, is_motion_file).empty() || caption_table_of(path);
}

std::string bare_name(const Path& file) {
  Path name = file.filename();
  while (has_sound_extension(name) || is_text_file(name) ||
         has_extension_among(name, ".bvh .glb .gltf .vrma .pkl .npy .npz .fbx .beats .mp4"))
    name = name.stem();
  return name.string();
}

std::optional<std::string> piece_in(std::string_view name) {
  std::optional<std::string> piece;
  for (const auto part : split(name, kNameSeparators)) {
    if (aist_piece_bpm(part)) piece = part;
  }
  return piece;
}

std::optional<std::string> partner_of(const std::string& name, const std::vector<std::string>& candidates) {
  if (std::ranges::count(candidates, name) > 0) return name;
  const auto piece = piece_in(name);
  const auto fit = [&](const std::string& candidate) -> std::size_t {
    const auto own_piece = piece_in(candidate);
    if (own_piece && own_piece != piece) return 0;
    if (is_whole_part(lower_case(candidate), lower_case(name))) return 1 + candidate.size();
    return own_piece && (candidate == piece || parse_aist_name(candidate)) ? 1 : 0;
  };
  const auto best = std::ranges::max_element(candidates, {}, fit);
  return best != candidates.end() && fit(*best) > 0 ? std::optional(*best) : std::nullopt;
}

}  // namespace terpsi::evaluation

#include "research/evaluation/motion_set.hpp"

#include <algorithm>
#include <set>

#include "core/base/files.hpp"
#include "core/base/text.hpp"
#include "research/corpus/captions.hpp"
#include "research/evaluation/clip_import.hpp"
#include "research/evaluation/folders.hpp"

namespace terpsi::evaluation {
namespace {

std::string name_within(const Path& folder, const Path& file) {
  const Path relative = file.lexically_normal().lexically_relative(folder.lexically_normal());
  const bool is_outside = relative.empty() || relative == "." || *relative.begin() == "..";
  return (is_outside ? file.filename() : relative).generic_string();
}

/// A clip for each stretch that has captions, and for each file that has none.
std::vector<ClipSource> captioned_sources(const Path& path, const std::vector<Caption>& captions,
                                          std::vector<Path> files, Job& job) {
  std::vector<ClipSource> sources;
  std::map<std::pair<Path, std::string>, std::size_t> places;
  std::set<Path> captioned;
  // Generated motion that is set beside a dataset's held-out part has no splits of its own.
  const bool is_unsplit_subject =
      !job.request.reference.empty() && path != job.request.reference &&
      std::ranges::none_of(captions, [](const Caption& caption) { return caption.held_out.has_value(); });
  const bool held_out_only = job.request.held_out_only && !is_unsplit_subject;
  for (const Caption& caption : captions) {
    captioned.insert(caption.file.lexically_normal());
    if (held_out_only && !caption.held_out.value_or(false)) continue;
    std::string name =
        name_within(path, caption.file) + (caption.animation.empty() ? "" : " " + caption.animation);
    if (caption.start > 0 || caption.end)
      name += fmt::format(" {}-{}", caption.start, caption.end ? fmt::format("{} s", *caption.end) : "end");
    const auto [place, is_new] = places.emplace(std::pair(caption.file, name), sources.size());
    if (is_new) sources.push_back({caption.file, name, {}, caption.animation, caption.start, caption.end});
    sources[place->second].captions.push_back(caption.text);
  }
  if (held_out_only && !captions.empty()) {
    if (sources.empty()) throw FileError(path, "none of its captions is in the split val or test");
    job.result.method.push_back(fmt::format("Of {}, only the {} in the validation and test splits.",
                                            path.string(), counted(sources.size(), "clip")));
    files.clear();
  }
  for (const Path& file : files) {
    if (!captioned.contains(file.lexically_normal())) sources.push_back({file, name_within(path, file)});
  }
  return sources;
}

std::vector<ClipSource> sources_in(const Path& path, Job& job) {
  const Reporter warn = [&](std::string_view line) {
    job.warn(std::string(warning_in(line).value_or(line)));
  };
  if (is_humanml3d(path)) {
    job.result.method.push_back(
        fmt::format("{} is read as HumanML3D, without its mirrored copies.", path.string()));
    return captioned_sources(path, read_humanml3d_captions(path, warn), {}, job);
  }
  const auto files = files_of(path, is_motion_file);
  if (const auto table = caption_table_of(path))
    return captioned_sources(path, read_captions_with(*table, {}, warn), files, job);
  const auto is_deeper = [&](const Path& file) {
    return !std::ranges::binary_search(files, file) && is_motion_file(file);
  };
  if (const auto deeper = files_under(path, is_deeper); !deeper.empty())
    job.warn(fmt::format("{}: its subfolders are not read, and hold {} such as {}", path.string(),
                         counted(deeper.size(), "file"), name_within(path, deeper.front())));
  return captioned_sources(path, {}, files, job);
}

void drop_ignored(std::vector<ClipSource>& sources, const Path& folder, Job& job) {
  for (const Path& list : {folder / "ignore_list.txt", folder / ".." / "ignore_list.txt"}) {
    std::error_code not_a_folder;
    if (!std::filesystem::exists(list, not_a_folder)) continue;
    const std::string text = read_text(list);
    const auto ignored = split(text);
    const auto count = std::erase_if(sources, [&](const ClipSource& source) {
      return std::ranges::count(ignored, bare_name(source.file)) > 0;
    });
    if (count > 0)
      job.result.method.push_back(
          fmt::format("Of {}, {} in ignore_list.txt not used.", folder.string(), counted(count, "clip")));
  }
}

void warn_of_twins(const std::vector<ClipSource>& sources, Job& job) {
  std::map<Path, Path> seen;
  std::vector<std::string> twins;
  for (const ClipSource& source : sources) {
    if (seen.emplace(source.file.parent_path() / bare_name(source.file), source.file).first->second !=
        source.file)
      twins.push_back(source.name);
  }
  if (!twins.empty())
    job.warn("these are also there in another format, and each file counts as a clip: " + some_of(twins));
}

}  // namespace

void for_each_clip(const Path& path, const ImportOptions& options, Job& job,
                   const std::function<void(const ImportedClip&)>& visit) {
  auto sources = sources_in(path, job);
  if (options.is_real) drop_ignored(sources, path, job);
  if (sources.empty()) throw FileError(path, "holds no motion (.bvh .glb .fbx .pkl .npy .npz)");
  warn_of_twins(sources, job);
  Progress progress(job.report, options.label, std::ssize(sources));
  std::map<std::string, std::vector<std::string>> doubts;
  Index done = 0;
  Index used = 0;
  for (const ClipSource& source : sources) {
    const bool is_used = job.attempt(source.file, [&] {
      const Import imported = import_clip(source, options);
      visit(imported.clip);
      for (const std::string& doubt : imported.doubts) doubts[doubt].push_back(source.name);
    });
    used += is_used ? 1 : 0;
    progress.update(++done);
  }
  if (used == 0) throw FileError(path, "none of its clips can be used");
  for (const auto& [doubt, names] : doubts) job.warn(fmt::format("{}: {}", doubt, some_of(names)));
}

}  // namespace terpsi::evaluation

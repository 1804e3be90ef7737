#include "research/corpus/prepare.hpp"

#include <algorithm>

#include "core/plan/styles.hpp"
#include "research/corpus/action_import.hpp"
#include "research/corpus/attempt.hpp"
#include "research/corpus/builder.hpp"
#include "research/corpus/splitting.hpp"

namespace terpsi {
namespace {

/// Nothing if no official list covers the clip.
std::optional<bool> listed_as_held_out(const Inventory& inventory, const std::string& key) {
  if (!inventory.held_out.empty() && parse_aist_name(key)) return inventory.held_out.contains(key);
  if (inventory.held_out_speeches.empty() || !inventory.speeches.contains(key)) return std::nullopt;
  return inventory.held_out_speeches.contains(Path(key).filename().string());
}

std::vector<Caption> all_captions(const Inventory& inventory, const std::vector<Path>& folders,
                                  const Path& chosen, const Reporter& report) {
  auto captions = chosen.empty() ? std::vector<Caption>() : read_captions_with(chosen, folders, report);
  const auto add = [&](const std::vector<Caption>& more) {
    captions.insert(captions.end(), more.begin(), more.end());
  };
  for (const Path& list : inventory.captions) {
    if (chosen.empty()) attempt(list, report, [&] { add(read_captions_with(list, folders, report)); });
  }
  for (const Path& folder : inventory.humanml3d) add(read_humanml3d_captions(folder, report));
  return captions;
}

int pairs_for(const CorpusBuilder& builder, const Inventory& inventory, const PrepareOptions& options,
              bool has_captions) {
  if (options.pairs.value_or(0) > 0 && !builder.has_sounds())
    throw Error("there is no sound file to pair motion with");
  const bool has_dance =
      std::ranges::any_of(inventory.motions, [&](const auto& clip) { return builder.has_beat(clip.first); });
  return options.pairs.value_or(has_dance || has_captions || !builder.has_sounds() ? 0 : 1);
}

void add_motions(CorpusBuilder& builder, const Inventory& inventory, const std::set<Path>& captioned,
                 const PrepareOptions& options, const Reporter& report,
                 const std::function<void()>& count_one) {
  const int pairs = pairs_for(builder, inventory, options, !captioned.empty());
  std::set<Path> captioned_folders;
  for (const Path& file : options.captions.empty() ? std::set<Path>() : captioned)
    captioned_folders.insert(file.parent_path());
  Index unlisted = 0;
  for (const auto& clip : inventory.motions) {
    const Path best = clip.second.front().lexically_normal();
    const bool has_beat = builder.has_beat(clip.first);
    // A chosen table picks from its folders; what it passes over there is no dance.
    const bool is_paired = !has_beat && pairs > 0 && !captioned_folders.contains(best.parent_path());
    count_one();
    if (!has_beat && (captioned.contains(best) || (!options.captions.empty() && !is_paired))) continue;
    const auto listed = listed_as_held_out(inventory, clip.first);
    const bool held_out = listed ? *listed : ++unlisted % 10 == 0;
    for (const Path& form : clip.second) {
      const auto add = [&] {
        is_paired ? builder.add_paired(form, held_out, pairs)
                  : builder.add_motion(clip.first, form, held_out);
      };
      if (attempt(form, report, add)) break;
    }
  }
}

}  // namespace

Corpus prepare_corpus(const std::vector<Path>& folders, Clock clock, const Reporter& report) {
  return prepare_corpus_with(folders, {.clock = clock}, report);
}

Corpus prepare_corpus_with(const std::vector<Path>& folders, const PrepareOptions& options,
                           const Reporter& report) {
  const Inventory inventory = take_inventory(folders, options.features);
  const auto captions = all_captions(inventory, folders, options.captions, report);
  Wordings wordings = options.wordings.empty() ? Wordings() : read_wordings(options.wordings);
  std::set<Path> captioned;
  for (const Caption& caption : captions) captioned.insert(caption.file);
  CorpusBuilder builder(options, inventory, report);
  Index done = 0;
  Progress progress(report, "file", std::ssize(inventory.music) + std::ssize(inventory.motions));
  for (const auto& piece : inventory.music) {
    attempt(piece.second, report, [&] { builder.add_music(piece.first, piece.second, report); });
    progress.update(++done);
  }
  add_motions(builder, inventory, captioned, options, report, [&] { progress.update(++done); });
  Corpus corpus = builder.take();
  std::set<std::string> held_out = inventory.held_out;
  if (options.splits_as_paper) {
    held_out.merge(split_as_paper(corpus, inventory.held_out, builder.track_table(), report));
  } else if (options.splits_by_choreography) {
    split_by_choreography(corpus, inventory.held_out);
  } else {
    report_overlap(corpus, report);
  }
  if (!options.features.empty() && corpus.tracks.empty())
    throw FileError(options.features,
                    "has usable features for none of the sounds; each needs a .npy of its own name");
  if (captions.empty() && std::ranges::none_of(corpus.clips, [](const Clip& clip) {
        return clip.style >= 0 && !clip.held_out;
      })) {
    throw FileError(folders.empty() ? Path(".") : folders.front(),
                    "no dance with a known beat was found: a clip needs an AIST++ name, a sound file of "
                    "the same name beside it, or some music to be paired with");
  }
  for (const Clip& clip : corpus.clips) {
    if (clip.held_out) held_out.insert(clip.name);
  }
  corpus.actions = import_actions(captions, held_out, report);
  corpus.wordings = std::move(wordings);
  return corpus;
}

}  // namespace terpsi

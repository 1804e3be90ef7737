#include "terpsi/corpus/prepare.hpp"

#include <algorithm>
#include <cmath>

#include "action_import.hpp"
#include "attempt.hpp"
#include "inventory.hpp"
#include "terpsi/audio/features.hpp"
#include "terpsi/audio/song.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/base/npy.hpp"
#include "terpsi/corpus/beat_grid.hpp"
#include "terpsi/corpus/styles.hpp"
#include "terpsi/formats/motion_file.hpp"

namespace terpsi {
namespace {

constexpr int kFewestBeats = 4;
constexpr double kLargestFitError = 0.04;

/// Whole beats from beat 0 up to `seconds`, forgiving a last one that is a few frames short.
int beats_within(const BeatMap& beats, double seconds) {
  const auto count = static_cast<int>(beats.beat_at(seconds) + 0.15);
  if (count < kFewestBeats) throw Error("it is shorter than a bar");
  return count;
}

/// The song's danced beats from its first full bar on.
BeatMap beats_from_first_bar(const Song& song) {
  const BeatGrid grid = beat_grid(song.rhythm.beats, 0, song.seconds);
  std::vector<double> times;
  for (int beat = 0; beat < grid.beats(); ++beat) {
    if (!times.empty() || (grid.bar_lines[beat] && grid.map.time_at(beat) > -0.05))
      times.push_back(grid.map.time_at(beat));
  }
  if (times.size() <= kFewestBeats) throw Error("it is shorter than a bar");
  return BeatMap(times);
}

/// Long, lively and clean clips count for more. Length counts less than in proportion, as does a drill's.
double weight_of(const Clip& clip, MotionSource source, bool is_aist) {
  const Phrase phrase = measure_phrase(clip.motion, clip.beats, clip.style);
  // AIST++ is not published as BVH, so such a file has been through another rig.
  const double quality = is_aist && source == MotionSource::kBvh ? 0.5 : 1;
  return quality * std::sqrt(clip.beats / 16.0) * std::clamp(phrase.energy / 0.45, 0.3, 1.2) *
         (0.6 + std::min(0.8, 2 * phrase.groove));
}

class CorpusBuilder {
 public:
  CorpusBuilder(const PrepareOptions& options, const std::set<std::string>& speeches)
      : corpus_{.clock = options.clock,
                .music_features = options.features.empty() ? options.music_features : FeatureSet::kGiven},
        features_(options.features),
        speeches_(speeches) {}

  void add_music(const std::string& key, const Path& file, const Reporter& report) {
    const Song song = song_in(file, report);
    const auto bpm = speeches_.contains(key) ? 120 : aist_piece_bpm(key);
    const BeatMap beats = bpm ? BeatMap::steady(*bpm) : beats_from_first_bar(song);
    const long count = beats_within(beats, static_cast<double>(song.features.rows()) / song.feature_fps());
    if (!features_.empty()) corpus_.given_columns = song.features.cols();
    pieces_.emplace(key, Piece{static_cast<int>(corpus_.tracks.size()), beats});
    corpus_.tracks.push_back({file.stem(), onto_clock(standardised(song.features), song.feature_fps(), beats,
                                                      kMusicClock, count * kMusicClock.rate)});
  }

  void add_motion(const std::string& key, const Path& file, bool held_out) {
    const bool is_speech = speeches_.contains(key);
    if (is_speech && !pieces_.contains(key)) throw Error("the sound of this speech is missing");
    MotionFile read = read_motion(file);
    if (read.fit_error > kLargestFitError)
      throw Error("the skeleton misses its keypoints by {:.1f} cm", 100 * read.fit_error);
    put_on_stage(read.motion);

    Clip clip{.name = file.stem(), .held_out = held_out};
    const auto aist = parse_aist_name(key);
    const auto piece = pieces_.find(aist ? aist->piece : key);
    BeatMap beats = BeatMap::steady(aist ? aist->bpm : 120);
    if (piece != pieces_.end()) {
      clip.track = piece->second.track;
      beats = piece->second.beats;
    }
    clip.beats = beats_within(beats, read.motion.seconds());
    const Clock clock = corpus_.clock;
    clip.motion =
        onto_clock(read.motion, beats, clock, std::lround(clock.frame_at(beats.time_at(clip.beats), beats)));
    clip.weight = weight_of(clip, read.source, aist.has_value());
    if (is_speech) {
      clip.weight = clip.beats;
      clip.style = style_index(std::string(kSpeechStyle));
    } else if (aist || clip.track >= 0) {
      clip.style = style_index(aist ? aist->style
                                    : std::filesystem::canonical(file).parent_path().filename().string());
    }
    corpus_.clips.push_back(std::move(clip));
  }

  [[nodiscard]] bool has_beat(const std::string& key) const {
    return parse_aist_name(key) || pieces_.contains(key);
  }

  Corpus take() { return std::move(corpus_); }

 private:
  struct Piece {
    int track;
    BeatMap beats;
  };

  [[nodiscard]] Song song_in(const Path& file, const Reporter& report) const {
    const FeatureSet set = corpus_.music_features;
    if (extension_of(file) != ".npy") {
      const Matrix given =
          features_.empty() ? Matrix()
                            : read_given_features(features_ / file.stem() += ".npy", corpus_.given_columns);
      Song song = analyze(file, {}, report, set);
      if (!features_.empty()) song.features = given;
      return song;
    }
    if (set != FeatureSet::kFact35) throw Error("the features {} need the sound itself", name_of(set));
    const Array array = read_npy(file);
    Song song;
    song.features = array.matrix();
    if (song.features.cols() != kFactColumns || !song.features.allFinite())
      throw Error("music features must be frames x 35 numbers, but the array is {}", describe(array.shape));
    return song;
  }

  int style_index(const std::string& name) {
    auto& styles = corpus_.styles;
    if (std::ranges::count(styles, name) == 0) styles.push_back(name);
    return static_cast<int>(std::ranges::find(styles, name) - styles.begin());
  }

  Corpus corpus_;
  Path features_;
  const std::set<std::string>& speeches_;
  std::map<std::string, Piece> pieces_;
};

/// Nothing if no official list covers the clip.
std::optional<bool> listed_as_held_out(const Inventory& inventory, const std::string& key) {
  if (!inventory.held_out.empty() && parse_aist_name(key)) return inventory.held_out.contains(key);
  if (inventory.held_out_speeches.empty() || !inventory.speeches.contains(key)) return std::nullopt;
  return inventory.held_out_speeches.contains(Path(key).filename());
}

std::vector<Caption> all_captions(const Inventory& inventory, const std::vector<Path>& folders,
                                  const Path& chosen, const Reporter& report) {
  auto captions = chosen.empty() ? std::vector<Caption>() : read_captions(chosen, folders);
  const auto add = [&](const std::vector<Caption>& more) {
    captions.insert(captions.end(), more.begin(), more.end());
  };
  for (const Path& list : inventory.captions) {
    if (chosen.empty()) attempt(list, report, [&] { add(read_captions(list, folders)); });
  }
  for (const Path& folder : inventory.humanml3d) add(read_humanml3d_captions(folder, report));
  return captions;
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
  CorpusBuilder builder(options, inventory.speeches);
  long done = 0;
  Progress progress(report, "file", std::ssize(inventory.music) + std::ssize(inventory.motions));
  for (const auto& piece : inventory.music) {
    attempt(piece.second, report, [&] { builder.add_music(piece.first, piece.second, report); });
    progress.update(++done);
  }
  long unlisted = 0;
  for (const auto& clip : inventory.motions) {
    const bool is_captioned = captioned.contains(clip.second.front().lexically_normal());
    progress.update(++done);
    if (!builder.has_beat(clip.first) && (is_captioned || !options.captions.empty())) continue;
    const auto listed = listed_as_held_out(inventory, clip.first);
    const bool held_out = listed ? *listed : ++unlisted % 10 == 0;
    for (const Path& form : clip.second) {
      if (attempt(form, report, [&] { builder.add_motion(clip.first, form, held_out); })) break;
    }
  }
  Corpus corpus = builder.take();
  if (!options.features.empty() && corpus.tracks.empty())
    throw FileError(options.features,
                    "has usable features for none of the sounds; each needs a .npy of its own name");
  if (captions.empty() && std::ranges::none_of(corpus.clips, [](const Clip& clip) {
        return clip.style >= 0 && !clip.held_out;
      })) {
    throw FileError(folders.empty() ? Path(".") : folders.front(),
                    "no dance with a known beat was found: a clip needs an AIST++ name, or a sound file of "
                    "the same name beside it");
  }
  std::set<std::string> held_out = inventory.held_out;
  for (const Clip& clip : corpus.clips) {
    if (clip.held_out) held_out.insert(clip.name);
  }
  corpus.actions = import_actions(captions, held_out, report);
  corpus.wordings = std::move(wordings);
  return corpus;
}

}  // namespace terpsi

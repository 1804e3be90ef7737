#include "research/corpus/builder.hpp"

#include <algorithm>
#include <cmath>

#include "core/audio/features.hpp"
#include "core/base/files.hpp"
#include "core/base/npy.hpp"
#include "core/motion/clocks/alignment.hpp"
#include "core/plan/beat_grid.hpp"
#include "core/plan/styles.hpp"
#include "research/corpus/attempt.hpp"
#include "research/corpus/glitches.hpp"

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

MotionFile staged_motion(const Path& file) {
  MotionFile read = read_motion(file);
  if (read.fit_error > kLargestFitError)
    throw Error("the skeleton misses its keypoints by {:.1f} cm", 100 * read.fit_error);
  put_on_stage(read.motion);
  return read;
}

}  // namespace

CorpusBuilder::CorpusBuilder(const PrepareOptions& options, const Inventory& inventory,
                             const Reporter& report)
    : corpus_{.clock = options.clock,
              .music_features = options.features.empty() ? options.music_features : FeatureSet::kGiven},
      features_(options.features),
      speeches_(inventory.speeches) {
  for (const Path& table : inventory.track_tables) attempt(table, report, [&] { table_.add(table); });
}

void CorpusBuilder::add_music(const std::string& key, const Path& file, const Reporter& report) {
  const Song song = song_in(file, report);
  const auto bpm = speeches_.contains(key) ? 120 : aist_piece_bpm(key);
  const BeatMap beats = bpm ? BeatMap::steady(*bpm) : beats_from_first_bar(song);
  const Index count = beats_within(beats, static_cast<double>(song.features.rows()) / song.feature_fps());
  if (!features_.empty()) corpus_.given_columns = song.features.cols();
  pieces_.emplace(key, Piece{static_cast<int>(corpus_.tracks.size()), beats});
  corpus_.tracks.push_back({file.stem().string(), onto_clock(standardised(song.features), song.feature_fps(),
                                                             beats, kMusicClock, count * kMusicClock.rate)});
  if (speeches_.contains(key) || song.rhythm.beats.bpm() == 0) return;
  TrackSource source{std::filesystem::canonical(file), std::filesystem::file_size(file),
                     steps(0, 1, count + 1), song.rhythm.pulse.mean(), table_.facts_of(file, song)};
  for (double& beat : source.beats) beat = beats.time_at(beat);
  if (bpm) source.facts.bpm = *bpm;
  const auto listed = table_.is_held_out(file);
  source.held_out = listed ? *listed : ++unlisted_sounds_ % 10 == 0;
  corpus_.tracks.back().source = std::move(source);
}

void CorpusBuilder::add_motion(const std::string& key, const Path& file, bool held_out) {
  const bool is_speech = speeches_.contains(key);
  if (is_speech && !pieces_.contains(key)) throw Error("the sound of this speech is missing");
  const MotionFile read = staged_motion(file);
  const auto aist = parse_aist_name(key);
  const auto piece = pieces_.find(aist ? aist->piece : key);
  const bool has_piece = piece != pieces_.end();
  Clip clip = clip_of(read.motion, has_piece ? piece->second.beats : BeatMap::steady(aist ? aist->bpm : 120));
  clip.name = file.stem().string();
  clip.held_out = held_out;
  clip.track = has_piece ? piece->second.track : -1;
  clip.weight = weight_of(clip, read.source, aist.has_value());
  if (is_speech) {
    clip.weight = clip.beats;
    clip.style = style_index(std::string(kSpeechStyle));
  } else if (aist || has_piece) {
    clip.style = aist ? style_index(aist->style) : folder_style(file);
  }
  corpus_.clips.push_back(std::move(clip));
}

void CorpusBuilder::add_paired(const Path& file, bool held_out, int pairs) {
  const MotionFile read = staged_motion(file);
  auto partners = partners_of(read.motion, held_out);
  partners.resize(std::min<std::size_t>(pairs, partners.size()));
  for (const int track : partners) {
    const BeatMap beats(corpus_.tracks[track].source->beats);
    // The aligned motion starts at beat 0, whereas the beats count from the start of their sound.
    auto own_beats = corpus_.tracks[track].source->beats;
    for (double& time : own_beats) time -= beats.time_at(0);
    Clip clip = clip_of(align_to_beats(read.motion, beats, beats.time_at(0)).motion, BeatMap(own_beats));
    clip.name = file.stem().string();
    clip.held_out = held_out;
    clip.track = track;
    clip.weight = weight_of(clip, read.source, /*is_aist=*/false);
    clip.style = folder_style(file);
    corpus_.clips.push_back(std::move(clip));
  }
}

/// The tracks with sound, best first: of the same split, long enough, near the motion's own tempo in some
/// octave, and not yet much used.
std::vector<int> CorpusBuilder::partners_of(const Motion& motion, bool held_out) const {
  const BeatMap own = guess_beats(motion, {});
  const double own_bpm = 60 / (own.time_at(1) - own.time_at(0));
  std::multimap<double, int> by_misfit;
  for (int track = 0; track < std::ssize(corpus_.tracks); ++track) {
    const auto& source = corpus_.tracks[track].source;
    if (!source) continue;
    const double octaves = std::abs(std::remainder(std::log2(source->danced_bpm() / own_bpm), 1));
    const auto uses = static_cast<double>(std::ranges::count(corpus_.clips, track, &Clip::track));
    const bool is_short = source->beats.back() - source->beats.front() < motion.seconds();
    by_misfit.emplace(octaves + 0.05 * uses + (is_short ? 1 : 0) + (source->held_out == held_out ? 0 : 1e6),
                      track);
  }
  std::vector<int> tracks;
  for (const auto& entry : by_misfit) tracks.push_back(entry.second);
  return tracks;
}

Clip CorpusBuilder::clip_of(const Motion& motion, const BeatMap& beats) const {
  const Clock clock = corpus_.clock;
  const int count = beats_within(beats, motion.seconds());
  return {
      .motion = onto_clock(motion, beats, clock, nearest_index(clock.frame_at(beats.time_at(count), beats))),
      .beats = count,
      .glitches = glitched_beats(motion, beats)};
}

bool CorpusBuilder::has_beat(const std::string& key) const {
  return parse_aist_name(key) || pieces_.contains(key);
}

bool CorpusBuilder::has_sounds() const {
  return std::ranges::any_of(corpus_.tracks, [](const Track& track) { return track.source.has_value(); });
}

Corpus CorpusBuilder::take() {
  return std::move(corpus_);
}

Song CorpusBuilder::song_in(const Path& file, const Reporter& report) const {
  const FeatureSet set = corpus_.music_features;
  if (extension_of(file) != ".npy") {
    const Matrix given = features_.empty()
                             ? Matrix()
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

int CorpusBuilder::style_index(const std::string& name) {
  auto& styles = corpus_.styles;
  if (std::ranges::count(styles, name) == 0) styles.push_back(name);
  return static_cast<int>(std::ranges::find(styles, name) - styles.begin());
}

int CorpusBuilder::folder_style(const Path& file) {
  return style_index(std::filesystem::canonical(file).parent_path().filename().string());
}

}  // namespace terpsi

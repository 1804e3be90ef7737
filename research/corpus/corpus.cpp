#include "research/corpus/corpus.hpp"

#include <algorithm>

#include "core/audio/rhythm.hpp"
#include "core/base/archive.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/models/loading.hpp"
#include "core/text/words.hpp"

namespace terpsi {
namespace {

constexpr ArchiveFormat kCorpusFormat = {"corpus", 7};

StoredRows stored_rows(const MappedArchive& archive, std::string_view group, std::size_t index,
                       Index columns) {
  const auto found = archive.arrays.find(fmt::format("{}/{}", group, index));
  if (found == archive.arrays.end()) throw Error("the corpus is damaged: it has no {} {}", group, index);
  if (found->second.columns() != columns)
    throw Error("the corpus is damaged: {} {} has {} columns", group, index, found->second.columns());
  return found->second;
}

Matrix all_features(const Track& track) {
  return track.stored ? track.stored.read(0, track.rows()) : track.features;
}

/// The first and the count of those of `rows` that interpolation at `positions` reads. The positions are then
/// counted from that first.
std::pair<Index, Index> rows_around(std::vector<double>& positions, Index rows) {
  if (positions.empty()) return {0, 1};
  const Index first = std::clamp(nearest_index(positions.front()) - 2, Index{0}, rows - 1);
  const Index last = std::clamp(nearest_index(positions.back()) + 2, first, rows - 1);
  for (double& position : positions) position -= static_cast<double>(first);
  return {first, last - first + 1};
}

void store_actions(const Corpus& corpus, Archive& archive) {
  Json& actions = archive.description["actions"] = Json::array();
  for (const Action& action : corpus.actions) {
    archive.arrays[fmt::format("action/{}", actions.size())] = Array::from(to_pose_rows(action.whole()));
    actions.push_back({{"name", action.name},
                       {"kind", action.kind},
                       {"captions", action.captions},
                       {"fps", action.motion.fps},
                       {"held_out", action.held_out}});
    if (action.span != Span::kFree) actions.back()["span"] = kSpanNames[static_cast<int>(action.span)];
    if (action.part != BodyPart::kWhole)
      actions.back()["part"] = kBodyPartNames[static_cast<int>(action.part)];
  }
  Json& wordings = archive.description["wordings"] = Json::array();
  for (const auto& [caption, wording] : corpus.wordings)
    wordings.push_back({{"caption", caption}, {"text", wording.text}, {"held_out", wording.held_out}});
}

std::size_t place_among(std::span<const std::string_view> names, const std::string& name) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) throw Error("the corpus is damaged: an action is marked as '{}'", excerpt(name));
  return found - names.begin();
}

/// Version 1 has none.
void restore_actions(const MappedArchive& archive, Corpus& corpus) {
  for (const Json& entry : archive.description.value("actions", Json::array())) {
    const StoredRows rows = stored_rows(archive, "action", corpus.actions.size(), kPoseColumns);
    Action action{entry.at("name"), entry.at("kind"), entry.at("captions"), {}, entry.at("held_out"), rows};
    action.motion.fps = entry.at("fps");
    action.span = static_cast<Span>(place_among(kSpanNames, entry.value("span", "")));
    action.part = static_cast<BodyPart>(place_among(kBodyPartNames, entry.value("part", "")));
    if (action.captions.empty() || rows.rows() < 2 || !(action.motion.fps > 0) ||
        static_cast<double>(rows.rows()) / action.motion.fps > limits::kSeconds) {
      throw Error("the corpus is damaged: action {} is not consistent", corpus.actions.size());
    }
    corpus.actions.push_back(std::move(action));
  }
  for (const Json& entry : archive.description.value("wordings", Json::array()))
    corpus.wordings.emplace(plain_text(entry.at("caption").get<std::string>()),
                            Wording{entry.at("text"), entry.at("held_out")});
}

Path folder_of(const Path& corpus_file) {
  return std::filesystem::weakly_canonical(std::filesystem::absolute(corpus_file)).parent_path();
}

/// The sound is named twice, so that it is found whether the corpus has moved alone or with it.
Json describe_source(const TrackSource& source, const Path& corpus_file) {
  const MusicFacts& facts = source.facts;
  return {{"file", source.file},
          {"from_corpus", std::filesystem::absolute(source.file).lexically_relative(folder_of(corpus_file))},
          {"bytes", source.bytes},
          {"beats", source.beats},
          {"pulse", source.pulse},
          {"held_out", source.held_out},
          {"bpm", facts.bpm},
          {"energy", facts.energy},
          {"genre", facts.genre},
          {"instruments", facts.instruments},
          {"moods", facts.moods}};
}

TrackSource source_from(const Json& entry, const Path& corpus_file) {
  const MusicFacts facts{entry.at("bpm"), entry.at("energy"), entry.at("genre"), entry.at("instruments"),
                         entry.at("moods")};
  TrackSource source{entry.at("file").get<std::string>(),
                     entry.at("bytes"),
                     entry.at("beats"),
                     entry.at("pulse"),
                     facts,
                     entry.at("held_out")};
  const Path beside =
      (folder_of(corpus_file) / entry.at("from_corpus").get<std::string>()).lexically_normal();
  std::error_code missing;
  if (std::filesystem::file_size(beside, missing) == source.bytes) source.file = beside;
  const auto& beats = source.beats;
  if (beats.size() < 2 || std::ranges::adjacent_find(beats, std::greater_equal()) != beats.end() ||
      beats.back() - beats.front() > 2 * limits::kSeconds || !(source.facts.bpm > 0)) {
    throw Error("the corpus is damaged: the beats of '{}' are not consistent", excerpt(source.file.string()));
  }
  return source;
}

/// Older releases then still open what they can.
int lowest_version_for(const Corpus& corpus) {
  const auto is_marked = [](const Action& action) {
    return action.span != Span::kFree || action.part != BodyPart::kWhole;
  };
  if (std::ranges::any_of(corpus.actions, is_marked)) return 7;
  if (std::ranges::any_of(corpus.clips, [](const Clip& clip) { return !clip.glitches.empty(); })) return 6;
  if (std::ranges::any_of(corpus.tracks, &Track::held_out)) return 5;
  if (corpus.music_features == FeatureSet::kDanceAnyWay) return 4;
  if (corpus.given_columns > 0) return 3;
  return corpus.actions.empty() && corpus.music_features == FeatureSet::kFact35 ? 1 : 2;
}

}  // namespace

double TrackSource::danced_bpm() const {
  return Beats{beats, {}}.bpm();
}

Matrix Track::sampled(std::vector<double> positions) const {
  if (!stored) return sample_rows(features, positions);
  const auto [first, count] = rows_around(positions, rows());
  return sample_rows(stored.read(first, count), positions);
}

bool Clip::has_glitch(int first_beat, int count) const {
  return std::ranges::any_of(glitches,
                             [&](int beat) { return beat >= first_beat && beat < first_beat + count; });
}

Motion Clip::stretch(Index first, Index count) const {
  if (stored) return from_pose_rows(stored.read(first, count), motion.fps);
  return {motion.fps, {motion.poses.begin() + first, motion.poses.begin() + first + count}};
}

Motion Clip::sampled(std::vector<double> positions) const {
  const auto [first, count] = rows_around(positions, frames());
  return sample_frames(stretch(first, count), positions, motion.fps);
}

Motion Action::whole() const {
  return stored ? from_pose_rows(stored.read(0, stored.rows()), motion.fps) : motion;
}

void write_corpus(const Path& file, const Corpus& corpus) {
  Archive archive;
  Json clips = Json::array();
  for (const Clip& clip : corpus.clips) {
    archive.arrays[fmt::format("motion/{}", clips.size())] = Array::from(to_pose_rows(clip.whole()));
    clips.push_back({{"name", clip.name},
                     {"beats", clip.beats},
                     {"style", clip.style},
                     {"track", clip.track},
                     {"weight", clip.weight},
                     {"held_out", clip.held_out}});
    if (!clip.glitches.empty()) clips.back()["glitches"] = clip.glitches;
  }
  Json tracks = Json::array();
  for (const Track& track : corpus.tracks) {
    archive.arrays[fmt::format("music/{}", tracks.size())] = Array::from(all_features(track));
    tracks.push_back({{"name", track.name}});
    if (track.source) tracks.back()["source"] = describe_source(*track.source, file);
    if (track.held_out) tracks.back()["held_out"] = true;
  }
  archive.description = {{"clock", describe(corpus.clock)},
                         {"styles", corpus.styles},
                         {"clips", clips},
                         {"tracks", tracks},
                         {"music_features", name_of(corpus.music_features)}};
  store_actions(corpus, archive);
  if (corpus.given_columns > 0) archive.description["given_columns"] = corpus.given_columns;
  write_archive(file, {kCorpusFormat.kind, lowest_version_for(corpus)}, archive, Precision::kSingle);
}

Corpus read_corpus(const Path& file) {
  Corpus corpus = map_corpus(file);
  const auto load = [](auto& owner) {
    owner.motion = owner.whole();
    owner.stored = {};
  };
  std::ranges::for_each(corpus.clips, load);
  std::ranges::for_each(corpus.actions, load);
  for (Track& track : corpus.tracks) {
    track.features = all_features(track);
    track.stored = {};
  }
  return corpus;
}

Corpus map_corpus(const Path& file) {
  const MappedArchive archive = map_archive(file, kCorpusFormat);
  return about_json_file(file, [&] {
    const Json& description = archive.description;
    Corpus corpus{clock_from(description.at("clock")), description.at("styles")};
    corpus.music_features = feature_set_named(description.value("music_features", "fact35"));
    corpus.given_columns = description.value("given_columns", Index{0});
    restore_actions(archive, corpus);
    for (const Json& entry : description.at("tracks")) {
      corpus.tracks.push_back(
          {.name = entry.at("name"),
           .stored = stored_rows(archive, "music", corpus.tracks.size(), corpus.music_columns())});
      if (entry.contains("source")) corpus.tracks.back().source = source_from(entry["source"], file);
      corpus.tracks.back().held_out = entry.value("held_out", false);
    }
    for (const Json& entry : description.at("clips")) {
      const StoredRows rows = stored_rows(archive, "motion", corpus.clips.size(), kPoseColumns);
      Clip clip{entry.at("name"),     {corpus.clock.nominal_fps(), {}},
                entry.at("beats"),    entry.at("style"),
                entry.at("track"),    entry.at("weight"),
                entry.at("held_out"), rows};
      clip.glitches = entry.value("glitches", std::vector<int>());
      if (clip.beats < 1 || clip.beats > rows.rows() || clip.style < -1 ||
          clip.style >= std::ssize(corpus.styles) || clip.track >= std::ssize(corpus.tracks) ||
          !(clip.weight > 0)) {
        throw Error("the corpus is damaged: clip {} is not consistent", corpus.clips.size());
      }
      corpus.clips.push_back(std::move(clip));
    }
    return corpus;
  });
}

}  // namespace terpsi

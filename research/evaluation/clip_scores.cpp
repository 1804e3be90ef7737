#include "research/evaluation/clip_scores.hpp"

#include <algorithm>

#include "core/plan/beat_grid.hpp"
#include "core/plan/styles.hpp"
#include "research/corpus/corpus.hpp"
#include "research/evaluation/folders.hpp"
#include "research/metrics/faults.hpp"
#include "research/metrics/timing.hpp"

namespace terpsi::evaluation {
namespace {

using metrics::Protocol;

metrics::JointTrack after_seed(const ImportedClip& clip) {
  return clip.track.part(nearest_index(clip.seed_seconds * clip.track.fps), clip.track.frames());
}

std::vector<double> between(std::vector<double> times, double start, double end) {
  constexpr double kRounding = 1e-6;
  std::erase_if(times, [&](double time) { return time < start - kRounding || time >= end - kRounding; });
  return times;
}

std::vector<double> less(std::vector<double> times, double seconds) {
  for (double& time : times) time -= seconds;
  return times;
}

/// The beats as they are danced, at half or double time where the music is very fast or slow.
std::optional<BeatMap> danced_beats(const std::optional<PairedMusic>& music, const ImportedClip& clip) {
  if (!music || music->truest.times.size() < 2) return std::nullopt;
  return beat_grid({less(music->truest.times, clip.seed_seconds)}, 0, clip.track.seconds()).map;
}

void add_corpus(const Corpus& corpus, metrics::TrainingSet& training) {
  for (const Clip& clip : corpus.clips) {
    if (clip.held_out) continue;
    // A corpus on the beat clock does not keep a clip's tempo, but an AIST++ name tells it.
    const auto aist = parse_aist_name(clip.name);
    const bool counts_seconds = corpus.clock.unit == Clock::Unit::kSeconds;
    const double fps =
        counts_seconds ? corpus.clock.rate : clip.frames_per_beat() * (aist ? aist->bpm : 120) / 60;
    training.add(
        {joint_positions(clip.whole()), fps},
        clip.style < 0 ? std::nullopt : std::optional(BeatMap::steady(60 * fps / clip.frames_per_beat())));
  }
  for (const Action& action : corpus.actions) {
    if (!action.held_out) training.add({joint_positions(action.whole()), action.motion.fps}, std::nullopt);
  }
}

}  // namespace

metrics::JointTrack scored_part(const ImportedClip& clip, Protocol protocol) {
  return protocol == Protocol::kBailando ? clip.track : after_seed(clip);
}

void add_fault_scores(const metrics::JointTrack& track, Protocol protocol, ScoredClip& scored) {
  // Each score would otherwise resample the track for itself.
  const metrics::JointTrack coarse = metrics::at_rate(track, metrics::kFaultFps);
  const metrics::JointTrack fine = metrics::at_rate(track, metrics::kScoringFps);
  auto& values = scored.values;
  values["pfc"] = metrics::physical_foot_contact(coarse, protocol);
  values["limb_speed"] = metrics::limb_speed(coarse);
  values["jitter"] = metrics::jitter(coarse);
  values["foot_slide"] = metrics::foot_slide(coarse);
  values["floor_penetration"] = metrics::floor_penetration(coarse);
  if (const auto share = metrics::frozen_share(coarse)) values["frozen_share"] = *share;
  if (const auto share = metrics::repeated_share(coarse)) values["repeated_share"] = *share;
  if (const auto frozen = metrics::freezing(fine, metrics::SpeedUnit::kPerSecond))
    values.insert({{"pff", frozen->frames}, {"pff_auc", frozen->area}});
  if (const auto frozen = metrics::freezing(fine, metrics::SpeedUnit::kPerFrame))
    values.insert({{"pff_per_frame", frozen->frames}, {"pff_auc_per_frame", frozen->area}});
}

void add_timing_scores(const ImportedClip& clip, const std::optional<PairedMusic>& music, Protocol protocol,
                       ScoredClip& scored) {
  const auto [speed, dips] = metrics::motion_beats(clip.track, protocol);
  const double start = protocol == Protocol::kBailando ? 0 : clip.seed_seconds;
  const double length = static_cast<double>(speed.size()) / metrics::kScoringFps;
  scored.speed = speed;
  scored.motion_beats = between(dips, start, length);
  if (!music) return;
  if (const auto lock = metrics::beat_lock(scored_part(clip, protocol), less(music->truest.times, start)))
    scored.values.insert({{"beat_lock", lock->share}, {"beat_lock_chance", lock->chance}});

  const double end = std::min(length, music->for_protocol.known_until);
  scored.music_beats = between(music->for_protocol.times, start, end);
  if (scored.music_beats.empty()) return;
  const double from_music = metrics::beat_alignment(scored.music_beats, scored.motion_beats);
  const double from_motion = metrics::beat_alignment(between(dips, start, end), scored.music_beats);
  const bool is_fact = protocol == Protocol::kFact;
  scored.values.insert(
      {{"beat_align", is_fact ? from_motion : from_music},
       {"beat_align_chance",
        metrics::chance_alignment(start, end, is_fact ? scored.music_beats : scored.motion_beats)},
       {"beat_align_music", from_music},
       {"beat_align_motion", from_motion}});
}

metrics::TrainingSet read_training_set(const Path& path, Job& job) {
  metrics::TrainingSet training;
  if (!std::filesystem::is_directory(path) && !is_motion_file(path)) {
    add_corpus(map_corpus(path), training);
    return training;
  }
  EvaluationRequest from_the_top{.protocol = Protocol::kCorrected};
  Job reading(from_the_top, job.report);
  MusicShelf shelf(path, /*is_beside_motions=*/true, reading);
  for_each_clip(path, {"training clip", job.request.reference_fps, "--reference-fps"}, reading,
                [&](const ImportedClip& clip) {
                  training.add(after_seed(clip),
                               danced_beats(shelf.music_for(clip.file, clip.track.seconds()), clip));
                });
  std::ranges::copy(reading.result.left_out, std::back_inserter(job.result.left_out));
  std::ranges::copy(reading.result.warnings, std::back_inserter(job.result.warnings));
  return training;
}

void add_copying_scores(const ImportedClip& clip, const std::optional<PairedMusic>& music,
                        const metrics::TrainingSet& training, ScoredClip& scored) {
  if (const auto found = training.copying(after_seed(clip), danced_beats(music, clip)))
    scored.values.insert({{"copied_share", found->share},
                          {"copy_distance", found->distance},
                          {"copied_seconds", found->longest_seconds}});
}

void add_prediction_scores(const ImportedClip& clip, const EvaluationRequest& request, ScoredClip& scored) {
  const metrics::JointTrack track =
      request.moments.empty() ? scored_part(clip, request.protocol) : clip.track;
  if (const auto found = metrics::prediction_distance(track, *request.predictor, request.moments))
    scored.values.insert({{"mpd_10", (*found)[0]}, {"mpd_20", (*found)[1]}, {"mpd", (*found)[2]}});
}

}  // namespace terpsi::evaluation

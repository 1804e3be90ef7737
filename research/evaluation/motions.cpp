#include <algorithm>

#include "core/base/text.hpp"
#include "research/corpus/captions.hpp"
#include "research/evaluation/clip_scores.hpp"
#include "research/evaluation/folders.hpp"
#include "research/evaluation/set_scores.hpp"

namespace terpsi::evaluation {
namespace {

std::vector<std::string> method_of(metrics::Protocol protocol) {
  const std::string quirks =
      "  As published, acceleration is in effect distance from the origin, and geometric speeds are doubled.";
  if (protocol == metrics::Protocol::kBailando) {
    return {
        "Features: at 60 fps, less the first root, of a clip's first 1200 frames and of whole reference "
        "clips.",
        quirks,
        "beat_align: from each music beat to the nearest dip in smoothed speed, over the whole clip."};
  }
  if (protocol == metrics::Protocol::kFact) {
    return {"Features: at 60 fps, not centred, of 1200 frames after any seed and of whole reference clips.",
            quirks, "beat_align: from each dip in speed to the nearest music beat, after any seed."};
  }
  return {
      "Features: at 60 fps, smoothed over 25 ms, of whole clips after any seed, wherever they stand.",
      "  Acceleration and speeds are true, and no feature is divided by a deviation under 0.01.",
      "beat_align: from each true beat to the nearest dip in smoothed speed. pfc: on pieces of about 5 s."};
}

/// A set of motions, as far as its scores need it.
struct Measured {
  std::vector<ScoredClip> clips;
  std::vector<metrics::DanceFeatures> features;
  TextSet text;
};

class MotionScorer {
 public:
  explicit MotionScorer(Job& job)
      : job_(job),
        request_(job.request),
        shelf_(request_.music.empty() ? request_.subject : request_.music, request_.music.empty(), job),
        is_captioned_(caption_table_of(request_.subject) || is_humanml3d(request_.subject)) {}

  void run() {
    Evaluation& result = job_.result;
    result.protocol = name_of(request_.protocol);
    std::ranges::copy(method_of(request_.protocol), std::back_inserter(result.method));
    if (!request_.training.empty()) training_ = read_training_set(request_.training, job_);
    for_each_clip(request_.subject, {"clip", request_.fps, "--fps", request_.up}, job_,
                  [&](const ImportedClip& clip) { score(clip); });
    result.subject =
        fmt::format("{} of {}", counted(scored_.clips.size(), "clip"), request_.subject.string());
    if (!request_.reference.empty()) {
      for_each_clip(request_.reference,
                    {"reference clip", request_.reference_fps, "--reference-fps", {}, true}, job_,
                    [&](const ImportedClip& clip) { measure(clip, {clip.name}, false, reference_); });
      result.subject +=
          fmt::format(", against {} of {}", reference_.clips.size(), request_.reference.string());
    }
    job_.average(scored_.clips, result.scores);
    job_.average(reference_.clips, result.reference_scores);
    add_feature_scores(scored_.features, reference_.features, job_);
    describe_method();
    if (is_captioned_ && request_.evaluator) add_text_scores(scored_.text, reference_.text, job_);
    name_gaps();
    result.clips = std::move(scored_.clips);
  }

 private:
  void score(const ImportedClip& clip) {
    ScoredClip scored{clip.name, clip.note};
    const auto music = shelf_.music_for(clip.file, clip.track.seconds());
    add_timing_scores(clip, music, request_.protocol, scored);
    if (training_) add_copying_scores(clip, music, *training_, scored);

    if (music) scored.note += ", to " + music->name;
    if (!clip.captions.empty()) scored.note += fmt::format(": {}", fmt::join(clip.captions, " / "));
    measure(clip, std::move(scored), request_.protocol != metrics::Protocol::kCorrected, scored_);
    if (!music) return without_music_.push_back(clip.name);
    ++beat_sources_["beat_align"][music->for_protocol.source];
    ++beat_sources_["beat_lock"][music->truest.source];
    if (music->for_protocol.known_until + 1 < clip.track.seconds()) outlasting_.push_back(clip.name);
  }

  /// What the scored clips and the reference have in common.
  void measure(const ImportedClip& clip, ScoredClip scored, bool is_cut, Measured& set) const {
    const metrics::JointTrack track = scored_part(clip, request_.protocol);
    add_fault_scores(track, request_.protocol, scored);
    if (request_.predictor) add_prediction_scores(clip, request_, scored);
    const metrics::JointTrack sampled = metrics::at_rate(track, metrics::kScoringFps);
    auto features = metrics::dance_features(is_cut ? sampled.part(0, metrics::kPublishedFrames) : sampled,
                                            request_.protocol);
    if (is_captioned_ && request_.evaluator) set.text.add(clip, track, *request_.evaluator);
    set.features.push_back(std::move(features));
    set.clips.push_back(std::move(scored));
  }

  void describe_method() {
    auto& method = job_.result.method;
    for (const auto& [key, sources] : beat_sources_) {
      std::vector<std::string> parts;
      for (const auto& [source, count] : sources)
        parts.push_back(fmt::format("{} ({})", source, counted(count, "clip")));
      method.push_back(fmt::format("Beats for {}: {}.", key, fmt::join(parts, "; ")));
    }
    if (request_.predictor) {
      method.push_back(fmt::format("mpd: {}, with the predictor '{}', which is not the TM2D paper's.",
                                   request_.moments.empty()
                                       ? "every half second"
                                       : fmt::format("at {} s", fmt::join(request_.moments, ", ")),
                                   request_.predictor_name));
    }
    if (training_) method.push_back(fmt::format("Copying: of {}.", request_.training.string()));
  }

  /// Names the clips that some score does not rest on.
  void name_gaps() {
    const auto name_lacking = [&](const std::string& key, std::string_view reason) {
      std::vector<std::string> names;
      for (const ScoredClip& clip : scored_.clips) {
        const bool is_named_already =
            key.starts_with("beat") && std::ranges::count(without_music_, clip.name) > 0;
        if (!clip.values.contains(key) && !is_named_already) names.push_back(clip.name);
      }
      if (!names.empty())
        job_.warn(fmt::format("{} is not measured on these, which {}: {}", key, reason, some_of(names)));
    };
    if (beat_sources_.empty() && request_.music.empty()) {
      job_.warn("the beat scores need the music; give --music");
    } else if (!without_music_.empty()) {
      job_.warn("the beat scores leave out these, for which no usable music of a like name was found: " +
                some_of(without_music_));
    }
    if (!outlasting_.empty())
      job_.warn("beat_align is taken only as far as the music goes, and these last longer: " +
                some_of(outlasting_));
    name_lacking("beat_align", "have no music beat");
    name_lacking("beat_lock", "are too short, at under eight beats");
    name_lacking("frozen_share", "are too short, at 1 s or less");
    name_lacking("pff", "are too short, at 3 s or less");
    name_lacking("repeated_share", "are too short, at 4 s or less");
    if (request_.predictor) name_lacking("mpd", "are too short for 25 frames before a moment and 30 after");
    if (training_) name_lacking("copied_share", "are too short, at under two beats");
  }

  Job& job_;
  const EvaluationRequest& request_;
  MusicShelf shelf_;
  bool is_captioned_;
  std::optional<metrics::TrainingSet> training_;
  Measured scored_, reference_;
  std::map<std::string, std::map<std::string, std::size_t>> beat_sources_;  // clips, by score and source
  std::vector<std::string> without_music_, outlasting_;
};

}  // namespace

void score_motions(Job& job) {
  MotionScorer(job).run();
}

}  // namespace terpsi::evaluation

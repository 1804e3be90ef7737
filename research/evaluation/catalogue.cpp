#include "research/evaluation/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace terpsi::evaluation {

std::span<const ScoreEntry> catalogue() {
  constexpr std::string_view kFaults = "Faults";
  constexpr std::string_view kText = "Text (not comparable with scores from HumanML3D's evaluator)";
  constexpr std::string_view kMusic = "Music";
  constexpr std::string_view kCaptions = "Captions";
  static const std::vector<ScoreEntry> entries = {
      {"fid_k", kDanceGroup, "lower", "FID on kinetic features"},
      {"fid_k_floor", kDanceGroup, "", "the same for as many clips of the reference"},
      {"fid_g", kDanceGroup, "lower", "FID on geometric features"},
      {"fid_g_floor", kDanceGroup, "", "the same for as many clips of the reference"},
      {"div_k", kDanceGroup, "as real", "diversity of kinetic features"},
      {"div_g", kDanceGroup, "as real", "diversity of geometric features"},
      {"beat_align", kDanceGroup, "higher", "beat alignment, in the protocol's direction"},
      {"beat_align_chance", kDanceGroup, "", "the same by chance"},
      {"beat_align_music", kDanceGroup, "higher", "from each music beat to the motion's"},
      {"beat_align_motion", kDanceGroup, "higher", "from each motion beat to the music's"},
      {"pfc", kDanceGroup, "lower", "physical foot contact"},
      {"pff", kDanceGroup, "lower", "% of frames frozen, under 0.015 m/s"},
      {"pff_auc", kDanceGroup, "lower", "its mean over thresholds up to 0.03"},
      {"pff_per_frame", kDanceGroup, "lower", "% of frames frozen, under 0.015 m a frame"},
      {"pff_auc_per_frame", kDanceGroup, "lower", "its mean over thresholds up to 0.03"},
      {"mpd", kDanceGroup, "as real", "m from the nearest prediction, over 30 frames"},
      {"mpd_20", kDanceGroup, "as real", "over 20 frames"},
      {"mpd_10", kDanceGroup, "as real", "over 10 frames"},
      {"beat_lock", kFaults, "higher", "share of speed swings that recurs with the beat"},
      {"beat_lock_chance", kFaults, "", "the same at wrong tempos"},
      {"limb_speed", kFaults, "as real", "m/s about the root"},
      {"jitter", kFaults, "as real", "the limbs' jerk, m/s^3"},
      {"frozen_share", kFaults, "lower", "share of seconds with next to no movement"},
      {"foot_slide", kFaults, "lower", "m/s of the stillest foot on the floor"},
      {"floor_penetration", kFaults, "lower", "mean m under the floor"},
      {"repeated_share", kFaults, "lower", "share that replays the last 20 s"},
      {"copied_share", kFaults, "lower", "share within 5 cm of a training clip"},
      {"copy_distance", kFaults, "as real", "median m to the nearest training clip"},
      {"copied_seconds", kFaults, "lower", "a clip's longest copied stretch"},
      {"r_precision_1", kText, "higher", "share of texts nearest to their own motion"},
      {"r_precision_2", kText, "higher", "with it among the nearest two"},
      {"r_precision_3", kText, "higher", "among the nearest three"},
      {"mm_dist", kText, "lower", "from a text to its motion"},
      {"text_fid", kText, "lower", "FID on the evaluator's embeddings"},
      {"text_diversity", kText, "as real", "between motions of different texts"},
      {"multimodality", kText, "higher", "between motions of one text"},
      {"beats_coverage", kMusic, "as real", "seconds with an onset, over the reference's"},
      {"beats_hit", kMusic, "higher", "share of the reference's that have one too"},
      {"loris_coverage", kMusic, "higher", "LORIS's: share of the generated ones that are right"},
      {"loris_hit", kMusic, "higher", "beats_hit with LORIS's onsets"},
      {"frechet", kMusic, "lower", "Frechet distance between the embeddings"},
      {"kl", kMusic, "lower", "KL(real || generated), in nats"},
      {"cosine", kMusic, "higher", "between paired embeddings"},
      {"bleu_1", kCaptions, "higher", "BLEU on words"},
      {"bleu_2", kCaptions, "higher", "on runs of up to two"},
      {"bleu_3", kCaptions, "higher", "up to three"},
      {"bleu_4", kCaptions, "higher", "up to four"},
      {"rouge_l", kCaptions, "higher", "longest common subsequence"},
      {"cider", kCaptions, "higher", "CIDEr-D, 0 to 10"}};
  return entries;
}

std::vector<ScoreEntry> clip_columns(const Evaluation& result) {
  std::vector<ScoreEntry> columns;
  std::ranges::copy_if(catalogue(), std::back_inserter(columns), [&](const ScoreEntry& entry) {
    return std::ranges::any_of(result.clips,
                               [&](const ScoredClip& clip) { return clip.values.contains(entry.key); });
  });
  return columns;
}

std::vector<ScoreCells> score_cells(const Evaluation& result) {
  std::vector<ScoreCells> rows;
  for (const ScoreEntry& entry : catalogue()) {
    if (!result.scores.contains(entry.key)) continue;
    const auto& [estimate, count] = result.scores.at(entry.key);
    ScoreCells cells{&entry, short_number(estimate.value), "", "", std::to_string(count)};
    if (const auto& interval = estimate.interval)
      cells.interval =
          fmt::format("{} to {}", short_number(interval->front()), short_number(interval->back()));
    if (result.reference_scores.contains(entry.key))
      cells.reference = short_number(result.reference_scores.at(entry.key).estimate.value);
    rows.push_back(std::move(cells));
  }
  return rows;
}

std::string short_number(double value) {
  const double size = std::abs(value);
  if (size < 5e-6) return "0";
  if (!(size < 1e7)) return fmt::format("{:.3e}", value);
  return fmt::format("{:.{}f}", value, std::clamp(3 - static_cast<int>(std::floor(std::log10(size))), 0, 5));
}

}  // namespace terpsi::evaluation

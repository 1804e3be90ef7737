#include "research/evaluation/set_scores.hpp"

#include "core/text/words.hpp"

namespace terpsi::evaluation {
namespace {

using metrics::DanceFeatures;
using metrics::Vectors;

Vectors table_of(const std::vector<DanceFeatures>& clips, Eigen::VectorXd DanceFeatures::*kind) {
  Vectors rows(clips.size(), (clips.front().*kind).size());
  for (Index row = 0; row < rows.rows(); ++row) rows.row(row) = clips[row].*kind;
  return rows;
}

void add_distribution_scores(const std::string& suffix, const Vectors& raw, const Vectors& raw_reference,
                             Job& job) {
  const bool is_corrected = job.request.protocol == metrics::Protocol::kCorrected;
  const double least_deviation = is_corrected ? 0.01 : 1e-10;
  const Vectors samples = metrics::standardised_by(raw, raw_reference, least_deviation);
  const Vectors reference = metrics::standardised_by(raw_reference, raw_reference, least_deviation);
  const std::string fid = "fid_" + suffix;
  const std::string div = "div_" + suffix;
  auto& scores = job.result.scores;
  scores[fid] = {metrics::FrechetDistance(reference).estimate(samples, job.random()), samples.rows()};
  if (const auto floor = metrics::frechet_floor(reference, samples.rows(), job.random()))
    scores[fid + "_floor"] = {{*floor}, samples.rows()};
  scores[div] = {metrics::diversity(samples, job.random()), samples.rows()};
  job.result.reference_scores[div] = {metrics::diversity(reference, job.random()), reference.rows()};
  job.check_sizes(fid, samples.rows(), reference.rows(), samples.cols());

  std::vector<std::string> blown_up;
  for (Index feature = 0; feature < samples.cols() && !is_corrected; ++feature) {
    if (reference.col(feature).isZero(1e-3) && !samples.col(feature).isZero(1e-3))
      blown_up.push_back(std::to_string(feature));
  }
  if (!blown_up.empty()) {
    job.warn(
        fmt::format("{} and {} mean nothing here: the features {} never vary in the reference, and the "
                    "published code divides them by 1e-10. "
                    "Use a larger reference, or --protocol corrected",
                    fid, div, some_of(blown_up)));
  }
}

void store_text_scores(const metrics::TextScores& found, Index count, std::map<std::string, Score>& scores) {
  for (int top = 0; top < 3; ++top)
    scores[fmt::format("r_precision_{}", top + 1)] = {found.r_precision[top], count};
  scores["mm_dist"] = {found.mm_distance, count};
  scores["text_diversity"] = {found.diversity, count};
  if (found.multimodality) scores["multimodality"] = {*found.multimodality, count};
  if (found.fid) scores["text_fid"] = {*found.fid, count};
}

}  // namespace

void add_feature_scores(const std::vector<DanceFeatures>& scored, const std::vector<DanceFeatures>& reference,
                        Job& job) {
  if (scored.size() < 2 || reference.size() < 2) {
    job.warn(job.request.reference.empty()
                 ? "FID and diversity need real motions to go by; give --reference"
                 : "the sets are too small for FID and diversity, which need at least two clips in each");
    return;
  }
  add_distribution_scores("k", table_of(scored, &DanceFeatures::kinetic),
                          table_of(reference, &DanceFeatures::kinetic), job);
  add_distribution_scores("g", table_of(scored, &DanceFeatures::geometric),
                          table_of(reference, &DanceFeatures::geometric), job);
}

void TextSet::add(const ImportedClip& clip, const metrics::JointTrack& track,
                  const metrics::TextEvaluator& evaluator) {
  motions_.push_back(evaluator.embed_motion(track));
  std::set<std::string> meaning;
  std::vector<Eigen::VectorXd> texts;
  for (const std::string& caption : clip.captions) {
    const auto text = evaluator.embed_text(caption);
    if (text && meaning.insert(plain_text(caption)).second) texts.push_back(*text);
  }
  if (texts.empty()) return unread_.push_back(clip.name);
  groups_.try_emplace(meaning, Group{texts}).first->second.motions.push_back(motions_.back());
}

std::vector<metrics::Described> TextSet::items() const {
  std::vector<metrics::Described> described;
  described.reserve(groups_.size());
  for (const auto& [meaning, group] : groups_)
    described.push_back({metrics::stacked(group.texts), metrics::stacked(group.motions)});
  return described;
}

void add_text_scores(const TextSet& scored, const TextSet& reference, Job& job) {
  const auto items = scored.items();
  const Vectors real = reference.motions();
  const Index count = std::ssize(items);
  if (!scored.unread().empty())
    job.warn("the text scores leave out these, which have no caption with a word that the evaluator knows: " +
             some_of(scored.unread()));
  if (count < 2) return job.warn("the text scores need at least two different captions");
  store_text_scores(metrics::text_scores(items, real, job.random()), count, job.result.scores);
  if (const auto real_items = reference.items(); real_items.size() >= 2)
    store_text_scores(metrics::text_scores(real_items, {}, job.random()), std::ssize(real_items),
                      job.result.reference_scores);
  if (real.rows() >= 2) job.check_sizes("text_fid", count, real.rows(), real.cols());
  if (count < metrics::kRetrievalBatch)
    job.warn(fmt::format("R-precision ranks {} motions and not the usual {}, which makes it higher", count,
                         metrics::kRetrievalBatch));
  job.result.method.push_back(
      fmt::format("Text: the evaluator '{}', whose scores are not comparable with those of HumanML3D's "
                  "evaluator. Means and intervals of {} runs, each with one clip of each of {}.",
                  job.request.evaluator_name, metrics::kTextRuns, counted(items.size(), "caption")));
}

}  // namespace terpsi::evaluation

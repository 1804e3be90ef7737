#include "research/metrics/text_motion.hpp"

#include <algorithm>

#include "core/base/error.hpp"

namespace terpsi::metrics {
namespace {

/// A text and a motion of each item, in a random order.
Described draw_run(const std::vector<Described>& items, Random& random) {
  Described run{Vectors(items.size(), items[0].texts.cols()), Vectors(items.size(), items[0].motions.cols())};
  Index row = 0;
  for (const Index index : shuffled(std::ssize(items), random)) {
    const auto& [texts, motions] = items[index];
    run.texts.row(row) = texts.row(random.below(texts.rows()));
    run.motions.row(row++) = motions.row(random.below(motions.rows()));
  }
  return run;
}

/// The top 1, 2 and 3 shares, and the mean matched distance. Rows past the last whole batch are not used.
Eigen::Array4d retrieval_of(const Described& run) {
  const Index batch = std::min(kRetrievalBatch, run.texts.rows());
  const Index used = run.texts.rows() / batch * batch;
  Eigen::Array4d sums = Eigen::Array4d::Zero();
  for (Index row = 0; row < used; ++row) {
    const Eigen::ArrayXd distances =
        (run.motions.middleRows(row - row % batch, batch).rowwise() - run.texts.row(row)).rowwise().norm();
    const double own = distances[row % batch];
    // Ties go by the random order, or one motion for every text would be a perfect model.
    const Index rank = (distances < own).count() + (distances.head(row % batch) == own).count();
    for (Index top = rank; top < 3; ++top) sums[top] += 1;
    sums[3] += own;
  }
  return sums / static_cast<double>(used);
}

double mean_pair_distance(const Vectors& rows, int pairs, Random& random) {
  double sum = 0;
  for (int pair = 0; pair < pairs; ++pair) {
    const Index one = random.below(rows.rows());
    sum += (rows.row(one) - rows.row((one + 1 + random.below(rows.rows() - 1)) % rows.rows())).norm();
  }
  return sum / pairs;
}

std::optional<double> multimodality_of(const std::vector<Described>& items, Random& random) {
  constexpr int kMostTexts = 100;
  constexpr int kPairs = 10;
  double sum = 0;
  int texts = 0;
  for (const Index index : shuffled(std::ssize(items), random)) {
    if (items[index].motions.rows() < 2 || texts == kMostTexts) continue;
    sum += mean_pair_distance(items[index].motions, kPairs, random);
    ++texts;
  }
  return texts > 0 ? std::optional(sum / texts) : std::nullopt;
}

}  // namespace

TextScores text_scores(const std::vector<Described>& items, const Vectors& reference, Random random) {
  constexpr int kDiversityPairs = 300;
  if (items.size() < 2) throw Error("text scores need at least two different captions");
  const auto frechet = reference.rows() >= 2 ? std::optional(FrechetDistance(reference)) : std::nullopt;
  std::array<std::vector<double>, 4> retrieval;
  std::vector<double> diversities;
  std::vector<double> multimodalities;
  std::vector<double> fids;
  Described run;
  for (int count = 0; count < kTextRuns; ++count) {
    run = draw_run(items, random);
    const Eigen::Array4d figures = retrieval_of(run);
    for (Index figure = 0; figure < figures.size(); ++figure) retrieval[figure].push_back(figures[figure]);
    diversities.push_back(mean_pair_distance(run.motions, kDiversityPairs, random));
    if (const auto spread = multimodality_of(items, random)) multimodalities.push_back(*spread);
    if (frechet) fids.push_back(frechet->to(run.motions));
  }
  TextScores scores{{mean_of_runs(retrieval[0]), mean_of_runs(retrieval[1]), mean_of_runs(retrieval[2])},
                    mean_of_runs(retrieval[3]),
                    mean_of_runs(diversities)};
  if (!multimodalities.empty()) scores.multimodality = mean_of_runs(multimodalities);
  // With one motion for each text, every run has the same FID.
  if (frechet)
    scores.fid = multimodalities.empty() ? frechet->estimate(run.motions, random) : mean_of_runs(fids);
  return scores;
}

}  // namespace terpsi::metrics

#pragma once

#include <Eigen/Core>

#include "research/metrics/estimate.hpp"

/// Scores on sets of feature vectors or embeddings. Sets that are compared must be equally wide.
namespace terpsi::metrics {

/// A row for each sample.
using Vectors = Eigen::MatrixXd;

Vectors stacked(const std::vector<Eigen::VectorXd>& rows);

/// Each column's deviation, dividing by the count.
Eigen::RowVectorXd deviations_of(const Vectors& samples);

/// `samples` less the mean of `reference`, over its deviation or else `least_deviation`.
Vectors standardised_by(const Vectors& samples, const Vectors& reference, double least_deviation);

/// The Fréchet distance between Gaussians fitted to a reference and to other sets, each of two rows or more.
/// It is exact for singular covariances too.
class FrechetDistance {
 public:
  explicit FrechetDistance(const Vectors& reference);

  [[nodiscard]] double to(const Vectors& samples) const;
  /// With a bootstrap interval over `samples`, unless they are so many and wide that it would take minutes.
  [[nodiscard]] Estimate estimate(const Vectors& samples, Random random) const;

 private:
  Eigen::RowVectorXd mean_;
  Eigen::MatrixXd factor_;  // the covariance is its transpose times itself
};

/// The Fréchet distance of `count` rows of `reference` to the others, as the mean of 20 draws: what a perfect
/// model would score with so few samples. Nothing unless the reference has twice as many.
std::optional<double> frechet_floor(const Vectors& reference, Index count, Random random);

/// The mean distance over all pairs of at least two rows.
Estimate diversity(const Vectors& samples, Random random);

/// Whether every row is a distribution as it stands.
bool are_probabilities(const Vectors& rows);

/// KL(reference || sample) in nats for each pair of rows, which are probabilities or else logits.
std::vector<double> kl_divergences(const Vectors& samples, const Vectors& reference);

/// The cosine between each pair of rows; 0 for a row of zeros.
std::vector<double> cosines(const Vectors& one, const Vectors& other);

}  // namespace terpsi::metrics

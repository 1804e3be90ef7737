#include "research/metrics/distributions.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace terpsi::metrics {
namespace {

using EigenSolver = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>;

/// Its transpose times itself is the covariance.
Eigen::MatrixXd spread_of(const Vectors& samples) {
  if (samples.rows() < 2) throw Error("a Fréchet distance needs at least two samples in each set");
  return (samples.rowwise() - samples.colwise().mean()) / std::sqrt(samples.rows() - 1);
}

Eigen::MatrixXd gram_of(const Eigen::MatrixXd& columns) {
  return columns.transpose() * columns;
}

void require_pairs(const Vectors& one, const Vectors& other) {
  if (one.rows() != other.rows() || one.cols() != other.cols())
    throw Error("rows are compared in pairs, but the sets are {} x {} and {} x {}", one.rows(), one.cols(),
                other.rows(), other.cols());
}

Eigen::ArrayXXd probabilities_of(const Vectors& rows) {
  if (are_probabilities(rows)) return rows;
  const Eigen::ArrayXXd odds = (rows.colwise() - rows.rowwise().maxCoeff()).array().exp();
  return odds.colwise() / odds.rowwise().sum();
}

/// As many as fit into some seconds, at `operations` each.
int affordable_rounds(double operations) {
  return static_cast<int>(std::min(1000.0, 2e10 / operations));
}

}  // namespace

Vectors stacked(const std::vector<Eigen::VectorXd>& rows) {
  Vectors samples(rows.size(), rows.empty() ? 0 : rows.front().size());
  for (Index row = 0; row < samples.rows(); ++row) samples.row(row) = rows[row];
  return samples;
}

Eigen::RowVectorXd deviations_of(const Vectors& samples) {
  return (samples.rowwise() - samples.colwise().mean()).array().square().colwise().mean().sqrt();
}

Vectors standardised_by(const Vectors& samples, const Vectors& reference, double least_deviation) {
  const Eigen::RowVectorXd deviations = deviations_of(reference).cwiseMax(least_deviation);
  return (samples.rowwise() - reference.colwise().mean()).array().rowwise() / deviations.array();
}

FrechetDistance::FrechetDistance(const Vectors& reference) : factor_(spread_of(reference)) {
  mean_ = reference.colwise().mean();
  if (factor_.rows() <= factor_.cols()) return;
  const EigenSolver solver(gram_of(factor_));
  factor_ = solver.eigenvalues().cwiseMax(0).cwiseSqrt().asDiagonal() * solver.eigenvectors().transpose();
}

double FrechetDistance::to(const Vectors& samples) const {
  if (samples.cols() != mean_.size())
    throw Error("the sets are {} and {} wide", samples.cols(), mean_.size());
  // The trace of the root of the covariances' product is the sum of this matrix's singular values.
  const Eigen::MatrixXd spread = spread_of(samples);
  Eigen::MatrixXd cross = spread * factor_.transpose();
  if (cross.rows() < cross.cols()) cross.transposeInPlace();
  const double shared =
      EigenSolver(gram_of(cross), Eigen::EigenvaluesOnly).eigenvalues().cwiseMax(0).cwiseSqrt().sum();
  return std::max(0.0, (samples.colwise().mean() - mean_).squaredNorm() + spread.squaredNorm() +
                           factor_.squaredNorm() - 2 * shared);
}

Estimate FrechetDistance::estimate(const Vectors& samples, Random random) const {
  const auto distance = [&](const Resample& rows) { return to(samples(rows, Eigen::all)); };
  const double operations = 4.0 * static_cast<double>(samples.rows() * factor_.size());
  return bootstrap(samples.rows(), distance, affordable_rounds(operations), 0, random);
}

std::optional<double> frechet_floor(const Vectors& reference, Index count, Random random) {
  constexpr int kDraws = 20;
  if (reference.rows() < 2 * count) return std::nullopt;
  double sum = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    const Vectors mixed = reference(shuffled(reference.rows(), random), Eigen::all);
    sum += FrechetDistance(mixed.bottomRows(mixed.rows() - count)).to(mixed.topRows(count));
  }
  return sum / kDraws;
}

Estimate diversity(const Vectors& samples, Random random) {
  const Index count = samples.rows();
  const Eigen::MatrixXd columns = samples.transpose();
  Eigen::MatrixXd distances(count, count);
  for (Index sample = 0; sample < count; ++sample)
    distances.col(sample) = (columns.colwise() - columns.col(sample)).colwise().norm();
  const auto mean_distance = [&](const Resample& rows) {
    Eigen::VectorXd times = Eigen::VectorXd::Zero(count);
    for (const Index row : rows) times[row] += 1;
    // A sample is not paired with its own repeats.
    return times.dot(distances * times) / std::max(1.0, times.sum() * times.sum() - times.squaredNorm());
  };
  return bootstrap(count, mean_distance, affordable_rounds(10.0 * static_cast<double>(distances.size())), 0,
                   random);
}

bool are_probabilities(const Vectors& rows) {
  return (rows.array() >= 0).all() && ((rows.rowwise().sum().array() - 1).abs() < 1e-2).all();
}

std::vector<double> kl_divergences(const Vectors& samples, const Vectors& reference) {
  constexpr double kLeastProbability = 1e-12;
  require_pairs(samples, reference);
  const Eigen::ArrayXXd truth = probabilities_of(reference);
  const Eigen::ArrayXd sums =
      (truth * (truth.max(kLeastProbability) / probabilities_of(samples).max(kLeastProbability)).log())
          .rowwise()
          .sum();
  return {sums.begin(), sums.end()};
}

std::vector<double> cosines(const Vectors& one, const Vectors& other) {
  require_pairs(one, other);
  std::vector<double> values(one.rows());
  for (Index row = 0; row < one.rows(); ++row)
    values[row] = one.row(row).normalized().dot(other.row(row).normalized());
  return values;
}

}  // namespace terpsi::metrics

#include "research/metrics/estimate.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/signal.hpp"

namespace terpsi::metrics {
namespace {

constexpr Index kFewestForInterval = 3;

Resample all_of(Index count) {
  Resample items(count);
  std::iota(items.begin(), items.end(), 0);
  return items;
}

std::vector<double> over_resamples(Index count, const std::function<double(const Resample&)>& statistic,
                                   int rounds, Random& random) {
  Resample items(count);
  std::vector<double> values(rounds);
  for (double& value : values) {
    for (Index& item : items) item = random.below(count);
    value = statistic(items);
  }
  return values;
}

}  // namespace

Estimate bootstrap(Index count, const std::function<double(const Resample&)>& statistic, int rounds,
                   double least, Random random) {
  constexpr int kFewestRounds = 20;
  const double value = statistic(all_of(count));
  if (count < kFewestForInterval || rounds < kFewestRounds) return {value};
  const auto values = over_resamples(count, statistic, rounds, random);
  const double shift = value - quantile(values, 0.5);
  return {value, {{std::max(least, quantile(values, 0.025) + shift), quantile(values, 0.975) + shift}}};
}

Estimate bootstrap_mean(const std::vector<double>& values, Random random) {
  constexpr int kRounds = 1000;
  const auto mean = [&](const Resample& items) {
    double sum = 0;
    for (const Index item : items) sum += values[item];
    return sum / static_cast<double>(items.size());
  };
  const Index count = std::ssize(values);
  if (count < kFewestForInterval) return {mean(all_of(count))};
  const auto means = over_resamples(count, mean, kRounds, random);
  return {mean(all_of(count)), {{quantile(means, 0.025), quantile(means, 0.975)}}};
}

Estimate mean_of_runs(const std::vector<double>& runs) {
  const auto values = Eigen::ArrayXd::Map(runs.data(), std::ssize(runs));
  const double mean = values.mean();
  const double margin = 1.96 * std::sqrt((values - mean).square().mean() / static_cast<double>(runs.size()));
  return {mean, {{mean - margin, mean + margin}}};
}

std::vector<Index> shuffled(Index count, Random& random) {
  std::vector<Index> order = all_of(count);
  for (Index last = count - 1; last > 0; --last) std::swap(order[last], order[random.below(last + 1)]);
  return order;
}

}  // namespace terpsi::metrics

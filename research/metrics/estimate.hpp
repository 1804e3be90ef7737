#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "core/base/random.hpp"

namespace terpsi::metrics {

struct Estimate {
  double value = 0;
  std::optional<std::array<double, 2>> interval;  ///< 95 %.
};

/// Which items a resample holds. Some come more than once.
using Resample = std::vector<Index>;

/// A statistic of `count` items, with the spread of `rounds` resamples. The spread is laid around the value,
/// since repeated items bias statistics such as FID, and is cut off at `least`. Fewer than three items or 20
/// rounds give no interval.
Estimate bootstrap(Index count, const std::function<double(const Resample&)>& statistic, int rounds,
                   double least, Random random);

/// The mean of at least one value, with its percentile bootstrap interval.
Estimate bootstrap_mean(const std::vector<double>& values, Random random);

/// The mean of repeated runs, give or take 1.96 standard errors.
Estimate mean_of_runs(const std::vector<double>& runs);

/// 0 to `count` - 1 in a random order.
std::vector<Index> shuffled(Index count, Random& random);

}  // namespace terpsi::metrics

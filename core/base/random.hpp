#pragma once

#include <cstdint>
#include <numeric>
#include <random>
#include <span>

namespace terpsi {

/// Seeded random numbers that do not depend on the standard library's distributions, which differ.
class Random {
 public:
  /// Different `stream`s of one seed are independent.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) {
    std::seed_seq sequence{seed, seed >> 32, stream, stream >> 32};
    engine_.seed(sequence);
  }

  std::uint64_t bits() { return engine_(); }
  /// In [low, high).
  double uniform(double low = 0, double high = 1) {
    return low + (high - low) * static_cast<double>(bits() >> 11) * 0x1p-53;
  }
  /// In [0, count).
  int below(std::int64_t count) { return static_cast<int>(bits() % count); }
  bool chance(double probability) { return uniform() < probability; }

  /// An index, drawn in proportion to its weight.
  int weighted(std::span<const double> weights) {
    double left = uniform() * std::accumulate(weights.begin(), weights.end(), 0.0);
    int chosen = 0;
    for (int index = 0; index < std::ssize(weights) && left >= 0; ++index) {
      if (weights[index] > 0) chosen = index;
      left -= weights[index];
    }
    return chosen;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace terpsi

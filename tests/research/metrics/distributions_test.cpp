#include "research/metrics/distributions.hpp"

#include "research/metrics/text_motion.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

using metrics::Vectors;

inline Vectors scattered(Index rows, Index columns, std::uint64_t seed) {
  Random random(seed);
  return Vectors::NullaryExpr(rows, columns, [&] { return random.uniform(-1, 1); });
}

TEST(Distributions, FrechetDistanceOfShiftedAndScaledSets) {
  // With more rows than columns, and with a singular covariance.
  for (const Index rows : {50, 4}) {
    Vectors real = scattered(rows, 6, 1);
    real.rowwise() -= real.colwise().mean().eval();
    const metrics::FrechetDistance distance(real);
    EXPECT_NEAR(distance.to(real), 0, 1e-6);
    EXPECT_NEAR(distance.to(real.array() + 2), 6 * 4, 1e-6);
    EXPECT_NEAR(distance.to(3 * real), 4 * real.squaredNorm() / static_cast<double>(rows - 1), 1e-6);
  }
  EXPECT_NEAR(metrics::FrechetDistance(Vectors{{1, 0}, {-1, 0}}).to(Vectors{{0, 2}, {0, -2}}), 2 + 8, 1e-9);
  EXPECT_THAT(error_of([] { metrics::FrechetDistance(Vectors{{1, 0}}); }), HasSubstr("two samples"));
}

TEST(Distributions, FewerSamplesRaiseTheFloorAndWidenTheInterval) {
  const Vectors real = scattered(400, 8, 1);
  EXPECT_GT(metrics::frechet_floor(real, 10, Random(0)),
            5 * metrics::frechet_floor(real, 200, Random(0)).value_or(1e9));
  EXPECT_FALSE(metrics::frechet_floor(real, 201, Random(0)));
  const auto width = [&](Index rows) {
    const auto found =
        metrics::FrechetDistance(real).estimate(scattered(rows, 8, 2).array() + 0.5, Random(0));
    const auto [low, high] = found.interval.value_or(std::array{0.0, 0.0});
    EXPECT_TRUE(low < found.value && found.value < high);
    return high - low;
  };
  EXPECT_GT(width(20), 2 * width(320));
}

TEST(Distributions, DiversityKlAndCosineHaveKnownValues) {
  EXPECT_NEAR(metrics::diversity(Vectors{{0, 0}, {3, 0}, {0, 4}}, Random(0)).value, 4, 1e-12);
  const double expected = 0.5 * std::log(2.0) + 0.5 * std::log(2.0 / 3);
  EXPECT_NEAR(metrics::kl_divergences(Vectors{{0.25, 0.75}}, Vectors{{0.5, 0.5}})[0], expected, 1e-12);
  EXPECT_NEAR(metrics::kl_divergences(Vectors{{900, 900 + std::log(3.0)}}, Vectors{{-2, -2}})[0], expected,
              1e-9);
  EXPECT_THAT(metrics::cosines(Vectors{{3, 4}, {1, 0}, {0, 0}}, Vectors{{5, 0}, {-2, 0}, {1, 1}}),
              testing::Pointwise(testing::DoubleNear(1e-12), {0.6, -1.0, 0.0}));
}

TEST(Estimates, IntervalsMatchTheStandardError) {
  std::vector<double> coin(400);
  std::fill_n(coin.begin(), 200, 1);
  for (const auto& found : {metrics::bootstrap_mean(coin, Random(0)), metrics::mean_of_runs(coin)}) {
    EXPECT_EQ(found.value, 0.5);
    EXPECT_THAT(found.interval,
                testing::Optional(testing::Pointwise(testing::DoubleNear(0.006), {0.451, 0.549})));
  }
  EXPECT_FALSE(metrics::bootstrap_mean({1, 2}, Random(0)).interval);
}

TEST(TextScores, APerfectModelAndABlindOne) {
  // Every text is 10 √2 from every other. Its two motions are 1 from it, and 2 from each other.
  std::vector<metrics::Described> perfect;
  std::vector<metrics::Described> blind;
  for (Index item = 0; item < 70; ++item) {
    const Vectors text = 10 * Eigen::RowVectorXd::Unit(71, item);
    const Vectors aside = Eigen::RowVectorXd::Unit(71, 70);
    perfect.push_back({text, metrics::stacked({(text + aside).transpose(), (text - aside).transpose()})});
    blind.push_back({text, aside});
  }
  const auto best = metrics::text_scores(perfect, {}, Random(0));
  EXPECT_EQ(best.r_precision[0].value, 1);
  EXPECT_NEAR(best.mm_distance.value, 1, 1e-12);
  EXPECT_NEAR(best.multimodality.value_or(metrics::Estimate()).value, 2, 1e-12);
  EXPECT_NEAR(best.diversity.value, (std::sqrt(200) + std::sqrt(204)) / 2, 0.01);
  EXPECT_FALSE(best.fid);
  const auto worst = metrics::text_scores(blind, Vectors::Zero(2, 71), Random(0));
  for (int top = 0; top < 3; ++top) EXPECT_NEAR(worst.r_precision[top].value, (top + 1) / 32.0, 1e-12);
  EXPECT_EQ(worst.diversity.value, 0);
  EXPECT_NEAR(worst.fid.value_or(metrics::Estimate()).value, 1, 1e-9);
  EXPECT_FALSE(worst.multimodality);
}

}  // namespace terpsi::test

#include "research/metrics/dance_features.hpp"

#include "tests/support/tracks.hpp"

namespace terpsi::test {

using metrics::Protocol;

TEST(DanceFeatures, CorrectedKineticsAreTrueSpeedAndAccelerationAtAnyRate) {
  for (const double fps : {20.0, 60.0}) {
    const auto falling = standing_but(
        2, [](float time, int) { return Vec3(3 * time, time * time, 4 * time); }, fps);
    const auto features = metrics::kinetic_features(falling, Protocol::kCorrected);
    EXPECT_NEAR(features[0], 25, 1e-3);
    EXPECT_NEAR(features[1], 16.0 / 3, 0.4);  // the mean of (2t)² over 2 s
    EXPECT_NEAR(features[2], 2, 1e-3);
  }
}

TEST(DanceFeatures, PublishedAccelerationIsDistanceFromTheOrigin) {
  const JointTrack away =
      metrics::transformed(statue(1), statue(1).at(0, kPelvis) - Vec3(3, 0, 4), Quat::Identity());
  EXPECT_NEAR(metrics::dance_features(away, Protocol::kFact).kinetic[2], 3540 * 5, 0.01);
  EXPECT_NEAR(metrics::dance_features(away, Protocol::kBailando).kinetic[2], 0, 0.01);
  EXPECT_LT(metrics::dance_features(away, Protocol::kCorrected).kinetic.maxCoeff(), 1e-3);
}

TEST(DanceFeatures, CorrectedOnesDoNotDependOnPlaceOrHeading) {
  const JointTrack here = track_of(walk(4, 0.4F));
  const auto one = metrics::dance_features(here, Protocol::kCorrected);
  const auto other =
      metrics::dance_features(metrics::transformed(here, {7, 1, -3}, yaw(2)), Protocol::kCorrected);
  EXPECT_TRUE(one.kinetic.isApprox(other.kinetic, 1e-3));
  EXPECT_LT((one.geometric - other.geometric).cwiseAbs().maxCoeff(), 0.005);
}

TEST(DanceFeatures, PublishedGeometryDoublesSpeedsAndMissesTheWrist) {
  // The root counts as fast from 0.59 m/s.
  const JointTrack drifting = sliding(statue(1), 0.4);
  EXPECT_EQ(metrics::geometric_features(drifting, Protocol::kBailando)[31], 1);
  EXPECT_EQ(metrics::geometric_features(drifting, Protocol::kCorrected)[31], 0);
  const auto rising =
      standing_but(1, [](float time, int joint) { return Vec3(0, joint == kRightWrist ? time : 0, 0); });
  EXPECT_EQ(metrics::geometric_features(rising, Protocol::kBailando)[4], 0);
  EXPECT_EQ(metrics::geometric_features(rising, Protocol::kCorrected).segment<2>(4), Eigen::Vector2d(1, 0));
  EXPECT_THAT(error_of([&] { metrics::dance_features(rising.part(0, 2), Protocol::kFact); }),
              HasSubstr("3 frames"));
}

TEST(JointTrack, ResamplingKeepsAParabolaUpToItsEnds) {
  const auto thrown = [](float time, int) { return Vec3(time, -time * time, 0); };
  const JointTrack raised = metrics::at_rate(standing_but(1, thrown, 20), 60);
  ASSERT_EQ(raised.frames(), 58);
  EXPECT_LT((raised.positions - standing_but(1, thrown).positions.topRows(58)).cwiseAbs().maxCoeff(), 1e-5);
}

}  // namespace terpsi::test

#include "research/metrics/faults.hpp"

#include "research/metrics/copying.hpp"
#include "research/metrics/dance_features.hpp"
#include "research/metrics/prediction.hpp"
#include "research/metrics/timing.hpp"
#include "tests/support/tracks.hpp"

namespace terpsi::test {

using metrics::Protocol;
using metrics::SpeedUnit;

inline metrics::Freezing freezing_of(const JointTrack& track, SpeedUnit unit = SpeedUnit::kPerSecond) {
  return metrics::freezing(track, unit).value_or(metrics::Freezing{NAN, NAN});
}

inline metrics::BeatLock lock_of(const JointTrack& track, double bpm) {
  return metrics::beat_lock(track, steps(0, 60 / bpm, 60)).value_or(metrics::BeatLock{NAN, NAN});
}

/// The limbs move at 1 - cos(4π t) m/s: at rest on each beat of 120 BPM.
inline JointTrack pulsing(double seconds) {
  return standing_but(seconds, [](float time, int joint) {
    return Vec3(joint == kPelvis ? 0 : time - std::sin(4 * kPi * time) / (4 * kPi), 0, 0);
  });
}

TEST(Faults, FootContactIsAccelerationTimesBothFeetsSteps) {
  // The root's acceleration is constant, and each foot moves 2 cm a frame at 30 fps.
  const auto pushed = [](float rise) {
    return standing_but(2, [=](float time, int joint) {
      return joint == kPelvis ? Vec3(0, rise * time * time, 0) : Vec3(0.6F * time, 0, 0);
    });
  };
  EXPECT_NEAR(metrics::physical_foot_contact(pushed(1), Protocol::kBailando), 1e4 * 0.02 * 0.02, 0.01);
  EXPECT_EQ(metrics::physical_foot_contact(pushed(-1), Protocol::kBailando), 0);
  EXPECT_LT(metrics::physical_foot_contact(track_of(squat()), Protocol::kBailando), 1e-4);
}

TEST(Faults, OneJoltHidesLessOfTheCorrectedFootContact) {
  const auto jolted = standing_but(20, [](float time, int joint) {
    return joint == kPelvis ? Vec3(0.1F * time * time + (time > 1 ? 1.0F : 0.0F), 0, 0)
                            : Vec3(0.6F * time, 0, 0);
  });
  EXPECT_LT(metrics::physical_foot_contact(jolted, Protocol::kBailando), 0.02);
  EXPECT_NEAR(metrics::physical_foot_contact(jolted, Protocol::kCorrected), 3, 0.1);  // three pieces of four
}

TEST(Faults, FreezingNeedsOverThreeSecondsUnderTheThreshold) {
  const JointTrack moving = sliding(statue(10), 1).part(0, 501);
  EXPECT_NEAR(freezing_of(frozen_from(moving, 300)).frames, 40, 1e-9);
  EXPECT_NEAR(freezing_of(frozen_from(moving, 300)).area, 40, 1e-9);
  EXPECT_EQ(freezing_of(frozen_from(moving, 320)).frames, 0);
  EXPECT_EQ(freezing_of(sliding(statue(4), 0.02)).frames, 0);
  EXPECT_NEAR(freezing_of(sliding(statue(4), 0.02)).area, 100.0 / 3, 0.01);
  EXPECT_EQ(freezing_of(sliding(statue(4), 0.6), SpeedUnit::kPerFrame).frames, 100);
  EXPECT_FALSE(metrics::freezing(statue(3), SpeedUnit::kPerSecond));
}

TEST(Faults, SpeedJitterSlideAndDepthHaveKnownValues) {
  const auto limbs = [](int power) {
    return standing_but(1.5, [=](float time, int joint) {
      return Vec3(joint == kPelvis ? 0 : static_cast<float>(std::pow(time, power)), 0, 0);
    });
  };
  EXPECT_NEAR(metrics::limb_speed(limbs(1)), 1, 1e-4);
  EXPECT_NEAR(metrics::jitter(limbs(3)), 6, 0.01);
  EXPECT_EQ(metrics::frozen_share(limbs(1)), 0);
  EXPECT_EQ(metrics::frozen_share(sliding(statue(2), 1)), 1);
  EXPECT_NEAR(metrics::foot_slide(sliding(statue(2), 0.3)), 0.3, 1e-4);
  EXPECT_LT(metrics::foot_slide(track_of(walk(4, 0.4F))), 0.01);
  const float ball = metrics::lowest_along(statue(1), 1)[0];
  for (const float floor : {0.0F, 0.75F}) {
    const auto dipping = standing_but(
        4, [=](float time, int) { return Vec3(0, floor - ball + kBallHeight - (time < 1 ? 0.12F : 0), 0); });
    EXPECT_NEAR(metrics::floor_height(dipping), floor, 1e-6);
    EXPECT_NEAR(metrics::floor_penetration(dipping), 0.1 / 4, 1e-6);
  }
}

TEST(Faults, ALoopRepeatsWhicheverWayItFaces) {
  JointTrack loop = track_of(walk(10, 0.3F));
  loop.positions.bottomRows(150) = metrics::transformed(loop.part(150, 150), {1, 0, 0}, yaw(2)).positions;
  EXPECT_EQ(metrics::repeated_share(loop), 1);
  EXPECT_EQ(metrics::repeated_share(track_of(random_motion(1, 300))), 0);
  EXPECT_FALSE(metrics::repeated_share(statue(4)));
}

TEST(Timing, AlignmentIsAGaussianOfTheGapInEitherDirection) {
  EXPECT_NEAR(metrics::beat_alignment({1}, {0.2, 1.05, 3}), std::exp(-0.5), 1e-9);
  EXPECT_NEAR(metrics::beat_alignment({0.2, 1.05, 3}, {1}), std::exp(-0.5) / 3, 1e-9);
  EXPECT_EQ(metrics::beat_alignment({1}, {}), 0);
  EXPECT_NEAR(metrics::chance_alignment(0, 10, steps(0, 0.5, 21)), 0.05 * std::sqrt(2 * kPi) / 0.5, 1e-4);
}

TEST(Timing, MotionBeatsAreTheDipsInSpeed) {
  // Both protocols put the dip between two frames on one of them.
  const JointTrack track = metrics::at_rate(pulsing(3), 240).part(2, 720);
  EXPECT_THAT(metrics::motion_beats(track, Protocol::kFact).times,
              testing::Pointwise(testing::DoubleNear(1e-9), steps(0.5, 0.5, 5)));
  EXPECT_THAT(metrics::motion_beats(track, Protocol::kBailando).times,
              testing::Pointwise(testing::DoubleNear(1e-9), steps(0.5 - 1.0 / 60, 0.5, 5)));
  EXPECT_THAT(metrics::motion_beats(statue(1), Protocol::kBailando).times, testing::IsEmpty());
}

TEST(Timing, BeatLockIsWholeAtTheDancesOwnTempo) {
  EXPECT_NEAR(lock_of(pulsing(12.1), 120).share, 1, 1e-3);
  EXPECT_LT(lock_of(pulsing(12), 120).chance, 0.06);
  EXPECT_LT(lock_of(pulsing(12), 96).share, 0.02);
  EXPECT_EQ(lock_of(statue(12), 120).share, 0);
  EXPECT_FALSE(metrics::beat_lock(pulsing(3), steps(0, 0.5, 60)));
}

TEST(Copying, FindsAClipMirroredMovedOrAtAnotherTempo) {
  const auto poses = [](std::uint64_t seed) {
    Motion keys = random_motion(seed, 17);
    keys.fps = 2;
    return track_of(resampled(smoothed(resampled(keys, 60), 0.1), 60)).part(0, 480);
  };
  metrics::TrainingSet training;
  training.add(poses(1), BeatMap::steady(120));
  const auto found = [&](const JointTrack& track, const std::optional<BeatMap>& beats) {
    return training.copying(track, beats).value_or(metrics::Copying{NAN});
  };
  const auto whole = found(metrics::transformed(metrics::mirrored(poses(1)), {2, 1, 0}, yaw(1)), {});
  EXPECT_EQ(whole.share, 1);
  EXPECT_LT(whole.distance, 1e-4);
  EXPECT_NEAR(whole.longest_seconds, 8, 1e-6);
  const JointTrack slower{poses(1).positions, 45};
  EXPECT_EQ(found(slower, BeatMap::steady(90)).share, 1);
  EXPECT_EQ(found(slower, {}).share, 0);
  JointTrack half = poses(2);
  half.positions.topRows(240) = poses(1).positions.bottomRows(240);
  EXPECT_NEAR(found(half, {}).share, 7.0 / 15, 1e-9);
  EXPECT_NEAR(found(half, {}).longest_seconds, 4, 1e-6);
  EXPECT_EQ(found(poses(2), {}).share, 0);
}

/// Guesses that the body stands still, or is 1 m higher.
struct StillPredictor : metrics::MotionPredictor {
  [[nodiscard]] std::vector<Matrix> guesses(const Matrix& past) const override {
    const JointTrack still{past.bottomRows(1).replicate(kFutureFrames, 1)};
    return {metrics::transformed(still, {0, -1, 0}, Quat::Identity()).positions, still.positions};
  }
};

TEST(PredictionDistance, IsTheMeanMissOfTheNearestGuess) {
  const JointTrack track = frozen_from(sliding(statue(4), 0.6), 150);  // 1 cm a frame, then none
  const auto near = [](double ten, double twenty, double thirty) {
    return testing::Optional(testing::Pointwise(testing::DoubleNear(1e-5), std::array{ten, twenty, thirty}));
  };
  EXPECT_THAT(metrics::prediction_distance(track.part(0, 150), StillPredictor()), near(0.055, 0.105, 0.155));
  EXPECT_THAT(metrics::prediction_distance(track, StillPredictor(), {3}), near(0, 0, 0));
  EXPECT_FALSE(metrics::prediction_distance(track, StillPredictor(), {0.2, 3.9}));
}

class RealDance : public testing::Test {
 protected:
  void SetUp() override {
    SKIP_WITHOUT_REFERENCE_DATA();
    real = real_dance();
  }
  JointTrack real;
};

TEST_F(RealDance, Frozen) {
  const JointTrack frozen = frozen_from(real, 360);
  EXPECT_EQ(freezing_of(real).area, 0);
  EXPECT_NEAR(freezing_of(frozen).frames, 50, 0.2);
  EXPECT_NEAR(freezing_of(frozen).area, 50, 0.2);
  EXPECT_GT(metrics::frozen_share(frozen), 0.4 + metrics::frozen_share(real).value_or(1));
  EXPECT_LT(metrics::limb_speed(frozen), 0.6 * metrics::limb_speed(real));
  EXPECT_LT(lock_of(frozen, 80).share, 0.6 * lock_of(real, 80).share);
  EXPECT_GT(metrics::repeated_share(frozen_from(real, 60)), metrics::repeated_share(real));
}

TEST_F(RealDance, Jittered) {
  const JointTrack shaky = trembling(real, 0.02);
  EXPECT_GT(metrics::jitter(shaky), 5 * metrics::jitter(real));
  EXPECT_GT(metrics::physical_foot_contact(shaky, Protocol::kBailando),
            2 * metrics::physical_foot_contact(real, Protocol::kBailando));
  EXPECT_LT(lock_of(shaky, 80).share, lock_of(real, 80).share);
  const auto root_acceleration = [](const JointTrack& track) {
    return metrics::dance_features(track, Protocol::kCorrected).kinetic[2];
  };
  EXPECT_GT(root_acceleration(shaky), 1.2 * root_acceleration(real));
}

TEST_F(RealDance, SlidOrSunk) {
  const JointTrack slid = sliding(real, 0.5);
  EXPECT_GT(metrics::foot_slide(slid), 0.25 + metrics::foot_slide(real));
  EXPECT_GT(metrics::physical_foot_contact(slid, Protocol::kBailando),
            2 * metrics::physical_foot_contact(real, Protocol::kBailando));
  const auto lowered = [&](float depth) {
    return metrics::floor_penetration(metrics::transformed(
        real, {0, static_cast<float>(metrics::floor_height(real)) + depth, 0}, Quat::Identity()));
  };
  EXPECT_NEAR(lowered(0), metrics::floor_penetration(real), 1e-6);
  EXPECT_GT(lowered(0.1F), 0.06 + lowered(0));
}

TEST_F(RealDance, OffTheBeat) {
  for (const Protocol protocol : {Protocol::kBailando, Protocol::kFact}) {
    const auto dips = metrics::motion_beats(real, protocol).times;
    const auto on = steps(0, 0.75, 16);
    const auto off = steps(0.2, 0.75, 16);
    EXPECT_GT(metrics::beat_alignment(on, dips), 3 * metrics::beat_alignment(off, dips));
    EXPECT_GT(metrics::beat_alignment(dips, on), 3 * metrics::beat_alignment(dips, off));
  }
  EXPECT_GT(lock_of(real, 80).share, 10 * lock_of(real, 80).chance);
  EXPECT_GT(lock_of(real, 80).share, 10 * lock_of(real, 100).share);
}

}  // namespace terpsi::test

#include "core/base/npy.hpp"
#include "io/sound/song_file.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Features, AToneLandsOnItsPitchClass) {
  Sound tone;
  for (const double time : steps(0, 1.0 / kSampleRate, Index{2} * kSampleRate))
    tone.samples.push_back(static_cast<float>(std::sin(2 * kPi * 440 * time)));
  const Matrix features = analyze(tone).features;
  ASSERT_EQ(features.rows(), 121);
  EXPECT_GT(features(60, 21 + 9), 0.99F);
}

TEST(Features, DanceAnyWaysHave308FramesIn7SecondsAndDifferAcrossCoefficients) {
  Sound tone;
  for (const double time : steps(0, 1.0 / kSampleRate, Index{7} * kSampleRate))
    tone.samples.push_back(static_cast<float>(std::sin(2 * std::numbers::pi * 440 * time)));
  const Matrix features = analyze(tone, {}, FeatureSet::kDanceAnyWay).features;
  ASSERT_EQ(features.rows(), 308);
  ASSERT_EQ(features.cols(), 49);
  const Curve row = features.row(150);
  EXPECT_GT(row[37 + 9], 0.99F);
  EXPECT_NEAR(row[14], row[2] - row[1], 1e-6);
  EXPECT_NEAR(row[36], row[13] - 2 * row[12] + row[11], 1e-6);
  EXPECT_TRUE(analyze(clicks({}, 0.3), {}, FeatureSet::kDanceAnyWay).features.allFinite());
}

TEST(Features, SilenceGivesNumbersAndNoBeats) {
  const Song song = analyze(clicks({}, 3));
  EXPECT_TRUE(song.features.allFinite());
  EXPECT_THAT(song.rhythm.beats.times, testing::IsEmpty());
}

TEST(Features, AgreeWithLibrosa) {
  SKIP_WITHOUT_REFERENCE_DATA();
  for (const std::string name : {"a", "b"}) {
    const Path folder = reference_data() / "checks/features";
    const Matrix ours = analyze(folder / (name + ".wav")).features;
    const Matrix theirs = read_npy(folder / (name + "_fact35.npy")).matrix();
    ASSERT_EQ(ours.rows(), theirs.rows());
    const Eigen::ArrayXf errors = (ours - theirs).cwiseAbs().colwise().maxCoeff().array() /
                                  (theirs.colwise().maxCoeff() - theirs.colwise().minCoeff()).array();
    EXPECT_LT(errors.head(21).maxCoeff(), 1e-3);
    EXPECT_GT(
        standardised(ours).cwiseProduct(standardised(theirs)).colwise().mean().segment(21, 12).minCoeff(),
        0.99);
    EXPECT_TRUE(ours.rightCols(2) == theirs.rightCols(2));
  }
}

TEST(Features, Bailandos438AgreeWithLibrosa) {
  SKIP_WITHOUT_REFERENCE_DATA();
  for (const std::string name : {"a", "b"}) {
    const Path folder = reference_data() / "checks/features";
    const Matrix ours =
        analyze(folder / (name + ".wav"), {}, report_nothing, FeatureSet::kBailando438).features;
    const Matrix theirs = read_npy(folder / (name + "_bailando438.npy")).matrix();
    ASSERT_EQ(ours.rows(), theirs.rows());
    Matrix errors = (ours - theirs).cwiseAbs();
    EXPECT_LT(errors.middleCols(40, 12).mean(), 0.01);
    errors.middleCols(40, 12).setZero();
    EXPECT_LT(errors.maxCoeff(), 5e-3);
  }
}

TEST(Features, The438TellAToneFromClicksAtBothRates) {
  Sound sound = clicks(steps(0.2, 8.0 / 15, 36), 20);
  for (Index at = 0; at < std::ssize(sound.samples); ++at)
    sound.samples[at] += static_cast<float>(
        0.1 * std::sin(2 * std::numbers::pi * 440 * static_cast<double>(at) / kSampleRate));
  for (const FeatureSet set : {FeatureSet::kBailando438, FeatureSet::kTm2d438}) {
    const Matrix features = analyze(sound, {}, set).features;
    ASSERT_EQ(features.rows(), 1 + nearest_index(20 * fps_of(set)));
    EXPECT_GT(features.col(40 + 9).mean(), 0.9F);
    EXPECT_NEAR(features.col(53).sum(), 35, 3);
    EXPECT_GT(features(features.rows() / 2, 54 + nearest_index(fps_of(set) * 8 / 15)), 0.7F);
    EXPECT_TRUE(analyze(clicks({}, 0.3), {}, set).features.allFinite());
  }
}

}  // namespace terpsi::test

#include "support/support.hpp"
#include "terpsi/audio/song.hpp"
#include "terpsi/base/npy.hpp"

namespace terpsi::test {

TEST(Features, AToneLandsOnItsPitchClass) {
  Sound tone;
  for (const double time : steps(0, 1.0 / kSampleRate, 2L * kSampleRate))
    tone.samples.push_back(static_cast<float>(std::sin(2 * kPi * 440 * time)));
  const Matrix features = analyze(tone).features;
  ASSERT_EQ(features.rows(), 121);
  EXPECT_GT(features(60, 21 + 9), 0.99F);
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

}  // namespace terpsi::test

#include "core/audio/spectrogram.hpp"

#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Spectrogram, TheFftInverts) {
  const Curve signal = Curve::Random(64);
  RealFft forward(64);
  EXPECT_TRUE(InverseRealFft(64)(forward(signal)).isApprox(signal, 1e-5F));
}

TEST(Spectrogram, ARebuiltSoundHasTheSamePowerAndMoreRoundsBringItNearer) {
  const MelSpectrogram spectrogram(96);
  const Matrix power = spectrogram.power_of(clicks(steps(0.2, 0.3, 6), 2).samples);
  const auto miss = [&](int rounds) {
    const Matrix again = spectrogram.power_of(spectrogram.sound_of(power, rounds)).topRows(power.rows());
    return (again.cwiseSqrt() - power.cwiseSqrt()).norm() / power.cwiseSqrt().norm();
  };
  EXPECT_LT(miss(32), 0.1);
  EXPECT_LT(miss(32), miss(1) / 3);
  EXPECT_THAT(spectrogram.sound_of(Matrix::Zero(10, 96), 4), testing::Each(0));
}

TEST(Spectrogram, TransposingMovesANoteToItsBand) {
  const MelSpectrogram spectrogram(128);
  const auto bands_of = [&](double hz) {
    std::vector<float> tone;
    for (const double angle : steps(0, 2 * kPi * hz / kSampleRate, 8000))
      tone.push_back(static_cast<float>(std::sin(angle)));
    return Curve(spectrogram.power_of(tone).row(8));
  };
  Index moved = 0;
  Index expected = 0;
  Curve(sample_rows(bands_of(880), spectrogram.transposed_bands(12))).maxCoeff(&moved);
  bands_of(1760).maxCoeff(&expected);
  EXPECT_NEAR(moved, expected, 1);
}

}  // namespace terpsi::test

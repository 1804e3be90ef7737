#include "core/audio/listener.hpp"

#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Listener, SoundThatIsHeardInPartsKeepsItsBeatsAndFramesInStep) {
  const double seconds = static_cast<double>(Listener::kMostAtOnce) / kSampleRate + 30;
  const auto times = steps(0.4, 0.5, nearest_index(2 * seconds) - 2);
  const Sound sound = clicks(times, seconds);
  Listener listener(FeatureSet::kFact35);
  for (Samples left = sound.samples; !left.empty();) {
    const Samples piece = left.first(std::min<std::size_t>(left.size(), 100'003));
    listener.add(piece);
    left = left.subspan(piece.size());
  }
  const Song song = std::move(listener).finish({});
  EXPECT_DOUBLE_EQ(song.seconds, sound.seconds());
  ASSERT_GE(song.rhythm.beats.times.size(), times.size());
  EXPECT_THAT(std::span(song.rhythm.beats.times).first(times.size()),
              testing::Pointwise(testing::DoubleNear(0.02), times));
  ASSERT_EQ(song.features.rows(), frame_count(sound.samples, 512));
  // The clicks are 30 frames apart, on both sides of the seam.
  const Curve strength = song.features.col(0).segment(Listener::kPart / 512 - 300, 630);
  EXPECT_GT(strength.head(600).normalized().dot(strength.tail(600).normalized()), 0.9);
}

TEST(RealFft, EverySizeFindsASingleWave) {
  for (const int size : {4, 16, 32, 1024}) {
    const Curve phases =
        Curve::LinSpaced(size, 0, 2 * kPi * static_cast<float>(size - 1) / static_cast<float>(size));
    const Curve signal = phases.array().sin() + 0.5F + (phases.array() * static_cast<float>(size) / 2).cos();
    Eigen::VectorXcf wanted = Eigen::VectorXcf::Zero(size / 2 + 1);
    wanted[0] = 0.5F;
    wanted[1] = {0, -0.5F};
    wanted[size / 2] = 1;
    RealFft fft(size);
    EXPECT_TRUE(fft(signal).isApprox(static_cast<float>(size) * wanted, 1e-3F)) << size;
  }
}

}  // namespace terpsi::test

#include "core/nn/diffusion.hpp"

#include <ATen/CPUGeneratorImpl.h>

#include "core/nn/motion_layout.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Diffusion, HasThePublishedSchedule) {
  const nn::Diffusion diffusion(1000);
  EXPECT_DOUBLE_EQ(diffusion.signal_share(0), 0.9999);
  EXPECT_NEAR(diffusion.signal_share(499), 0.078587, 1e-6);
  EXPECT_NEAR(diffusion.signal_share(999), 4.0358e-5, 1e-9);
  const nn::Tensor ones = torch::ones({1, 1, 1});
  EXPECT_NEAR(diffusion.noised(ones, 2 * ones, torch::full({1}, 499)).item<double>(), 0.280334 + 2 * 0.959902,
              1e-5);
}

TEST(Diffusion, BothSamplersDrawFromAKnownGaussian) {
  const nn::Diffusion diffusion(1000);
  // The best prediction for data of mean 3 and deviation 0.5.
  std::vector<int> visited;
  const auto predict = [&](const nn::Tensor& noisy, int step) {
    visited.push_back(step);
    const double share = diffusion.signal_share(step);
    return 3 + 0.25 * std::sqrt(share) / (0.25 * share + 1 - share) * (noisy - 3 * std::sqrt(share));
  };
  for (const nn::Diffusion::Sampler sampler :
       {nn::Diffusion::Sampler{1000, 1}, nn::Diffusion::Sampler{200, 0}}) {
    Random random(1);
    visited.clear();
    const nn::Tensor drawn = diffusion.sample({4000}, predict, sampler, random);
    EXPECT_NEAR(drawn.mean().item<double>(), 3, 0.03);
    EXPECT_NEAR(drawn.std().item<double>(), 0.5, 0.025);
    EXPECT_EQ(visited.size(), sampler.steps);
    EXPECT_EQ(visited.front(), 999);
  }
}

TEST(MotionLayouts, KnowWhichJointEachColumnDescribes) {
  const Motion motion = walk(1, 0.3F);
  Motion waving = motion;
  for (Pose& pose : waving.poses) pose.rotations[kLeftElbow] = yaw(-1);
  for (const char* name : {"stage", "hml263", "tm2d287"}) {
    const nn::MotionLayout layout(name);
    const auto joints = layout.column_joints();
    ASSERT_EQ(joints.size(), layout.columns());
    const Matrix change =
        (layout.features_of(waving) - layout.features_of(motion)).cwiseAbs().colwise().maxCoeff();
    EXPECT_GT(change.maxCoeff(), 0.1F);
    for (Index column = 0; column < change.cols(); ++column) {
      if (change(0, column) < 1e-4F) continue;
      EXPECT_THAT(joints[column], testing::AnyOf(kLeftElbow, kLeftWrist, kLeftHand)) << name << column;
    }
  }
}

TEST(Diffusion, NoiseIsWhatLibTorchsGeneratorGives) {
  for (const Index count : {16, 40, 160}) {
    Random random(count);
    const auto wanted = torch::randn({count}, at::detail::createCPUGenerator(Random(count).bits()));
    EXPECT_TRUE(nn::normal_noise({count}, random).allclose(wanted, 1e-5, 1e-5)) << count;
  }
}

}  // namespace terpsi::test

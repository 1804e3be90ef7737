#include "core/tensor/kernels.hpp"

#include "tests/support/instruction_sets.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Kernels, MapAndNormaliseAsEigenDoes) {
  on_every_instruction_set([](Index width) {
    constexpr Index kOutputs = 83;
    const Matrix weights = Matrix::Random(2 * kernels::kPanel, width).cast<Eigen::half>().cast<float>();
    Eigen::Matrix<Eigen::half, -1, -1, Eigen::RowMajor> panels(2 * width, kernels::kPanel);
    panels << weights.topRows(kernels::kPanel).transpose().cast<Eigen::half>(),
        weights.bottomRows(kernels::kPanel).transpose().cast<Eigen::half>();
    const Matrix input = Matrix::Random(7, width);
    const Curve bias = Curve::Random(100);
    const Matrix wanted =
        (input * weights.topRows(kOutputs).transpose()).rowwise() + bias.head(kOutputs).transpose();
    Matrix sum = Matrix::Zero(7, kOutputs);
    kernels::add_mapped(kernels::Affine<float>{weights.data(), bias.data(), width, kOutputs}, input.data(), 7,
                        sum.data());
    EXPECT_TRUE(sum.isApprox(wanted, 1e-5F));
    kernels::add_mapped(kernels::Affine<std::uint16_t>{reinterpret_cast<const std::uint16_t*>(panels.data()),
                                                       bias.data(), width, kOutputs},
                        input.data(), 7, sum.data());
    EXPECT_TRUE(sum.isApprox(2 * wanted, 1e-5F));

    const Eigen::ArrayXf centred = input.row(0).array() - input.row(0).mean();
    Eigen::ArrayXf normed(width);
    kernels::normalise(input.data(), weights.data(), bias.data(), width, normed.data());
    EXPECT_TRUE(normed.isApprox(
        centred / std::sqrt(centred.square().mean() + 1e-5F) * weights.row(0).transpose().array() +
            bias.head(width).array(),
        1e-5F));
  });
}

TEST(Kernels, ActivateAndAttendByTheFormulas) {
  on_every_instruction_set([](Index size) {
    const Curve input = Curve::Random(size).array().cube() * 20;
    Curve gelu = input;
    Curve relu = input;
    kernels::gelu(gelu.data(), size);
    kernels::relu(relu.data(), size);
    EXPECT_EQ(relu, input.cwiseMax(0));
    for (Index at = 0; at < size; ++at)
      EXPECT_NEAR(gelu[at], input[at] * std::erfc(-input[at] / std::sqrt(2.0)) / 2, 1e-6);

    const Matrix memory = Matrix::Random(size + 1, 2 * size);
    Curve scores = Curve::Random(size + 1);
    scores[0] = -1e9;
    const Curve weights = (memory.leftCols(size) * relu / std::sqrt(size) + scores).array().exp();
    Curve mixed(size);
    kernels::attend(relu.data(), {memory.data(), size + 1, 2 * size},
                    {memory.data() + size, size + 1, 2 * size}, size, scores.data(), mixed.data());
    EXPECT_TRUE(mixed.isApprox(memory.rightCols(size).transpose() * weights / weights.sum(), 1e-4F));
  });
}

TEST(Kernels, RunningMediansAreThoseOfASortEvenWithTies) {
  on_every_instruction_set([](Index rows) {
    const Matrix values = (8 * Matrix::Random(rows, 19)).array().round();
    Matrix medians(rows, 19);
    kernels::running_medians(values.data(), rows, 19, medians.data());
    Matrix mirrored(2 * rows, 19);
    mirrored << values, values.colwise().reverse();
    for (const Index column : {0, 15, 18}) {
      const Curve repeated = mirrored.col(column).replicate(32, 1);
      for (Index row = 0; row < rows; ++row) {
        Curve window =
            repeated.segment(32 * rows + row - kernels::kMedianReach, 2 * kernels::kMedianReach + 1);
        std::sort(window.begin(), window.end());
        ASSERT_EQ(medians(row, column), window[kernels::kMedianReach]) << row;
      }
    }
  });
}

}  // namespace terpsi::test

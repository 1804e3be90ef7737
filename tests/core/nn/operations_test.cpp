// The light back end's operations against LibTorch's, on views with awkward strides.
#include "core/nn/attention.hpp"
#include "core/tensor/functions.hpp"
#include "core/tensor/packed_matrix.hpp"
#include "tests/support/instruction_sets.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

/// With the same values and the same strides.
tensor::Tensor lightened(const torch::Tensor& given) {
  const auto order = torch::tensor(given.strides().vec()).argsort(0, true);
  const auto as_list = [](const torch::Tensor& numbers) {
    return std::vector(numbers.data_ptr<Index>(), numbers.data_ptr<Index>() + numbers.numel());
  };
  const Array array = nn::to_array(given.permute(as_list(order)));
  return tensor::tensor(array.values)
      .to(given.is_floating_point() ? tensor::kFloat : tensor::kLong)
      .view(array.shape)
      .permute(as_list(order.argsort()));
}

void expect_same(const tensor::Tensor& light, const torch::Tensor& wanted) {
  ASSERT_EQ(light.sizes().vec(), wanted.sizes().vec());
  EXPECT_EQ(light.scalar_type() == tensor::kFloat, wanted.is_floating_point());
  const tensor::Tensor dense = light.to(tensor::kFloat).contiguous();
  const auto found = torch::from_blob(dense.data_ptr<float>(), wanted.sizes());
  EXPECT_TRUE(found.allclose(wanted.to(torch::kFloat), 2e-5, 2e-5))
      << (found - wanted.to(torch::kFloat)).abs().max();
}

/// `a` and `b` are [3, 5, 7] floats, `row` is [7], and `n` is [3, 5, 7] whole numbers from 0 to 4.
#define EXPECT_AS_LIBTORCH(...)                                                                            \
  {                                                                                                        \
    SCOPED_TRACE(#__VA_ARGS__);                                                                            \
    const auto operation = []([[maybe_unused]] auto a, [[maybe_unused]] auto b, [[maybe_unused]] auto row, \
                              [[maybe_unused]] auto n) { return __VA_ARGS__; };                            \
    expect_same(operation(lightened(a_), lightened(b_), lightened(row_), lightened(n_)),                   \
                operation(a_, b_, row_, n_));                                                              \
  }

class LightOperations : public testing::Test {
 protected:
  void SetUp() override {
    torch::manual_seed(0);
    a_ = torch::randn({7, 3, 5}).permute({1, 2, 0});
    b_ = torch::randn({3, 5, 7});
    row_ = torch::randn({7});
    n_ = torch::randint(5, {5, 3, 7}, torch::kLong).transpose(0, 1);
  }

  torch::Tensor a_, b_, row_, n_;
};

TEST_F(LightOperations, ViewsAndRearrangementsAreLibTorchs) {
  EXPECT_AS_LIBTORCH(a.slice(2, -6, -1, 2).narrow(1, 1, 3).select(0, -1));
  EXPECT_AS_LIBTORCH(a.slice(1, 4, 2).sum(1));
  EXPECT_AS_LIBTORCH(a.flatten(0, 1).unflatten(0, {5, -1}).unsqueeze(-1).expand({2, -1, -1, -1, 4}));
  EXPECT_AS_LIBTORCH(a.chunk(4, 2)[3] + b.split_with_sizes({2, 5}, 2)[1] * a.unbind(0)[2].narrow(1, 0, 1));
  EXPECT_AS_LIBTORCH(cat(std::vector{a, b.slice(1, 2)}, -2));
  EXPECT_AS_LIBTORCH(stack(std::vector{n, n + 1}, -1));
  EXPECT_AS_LIBTORCH(a.index_select(1, n[0][0]).gather(1, n.repeat_interleave(2, 1)));
  EXPECT_AS_LIBTORCH(embedding(a[0], n));
  EXPECT_AS_LIBTORCH(b[0].index_add(0, n[0].t()[0], a[1]));
  EXPECT_AS_LIBTORCH(a.roll(-2, 1).flip(2).repeat({2, 1, 3}));
  EXPECT_AS_LIBTORCH(constant_pad_nd(a, {2, -3, -1, 1}, 0.5));
  EXPECT_AS_LIBTORCH(pad(a, {6, 2}, "reflect"));
  EXPECT_AS_LIBTORCH(one_hot(n, 6));
}

TEST_F(LightOperations, ArithmeticBroadcastsAndPromotesAsLibTorchDoes) {
  EXPECT_AS_LIBTORCH((a + row) * b - 2 / (1 + a.square()));
  EXPECT_AS_LIBTORCH(b.narrow(2, 3, 1) - a.narrow(2, 0, 1));
  EXPECT_AS_LIBTORCH((n - 3) % 3 + (n - 2).div(2, "floor") * 5);
  EXPECT_AS_LIBTORCH(n / 2 + 0.5 * n);
  EXPECT_AS_LIBTORCH(n.clamp(1, 3));
  EXPECT_AS_LIBTORCH(n.clamp_min(0.5) + a.clamp(-1, 1).abs().pow(0.3));
  EXPECT_AS_LIBTORCH(((a > b) & ~(n == 2)) | (n >= 4));
  EXPECT_AS_LIBTORCH(where(n != 1, a, row).masked_fill(b < 0, 3));
  EXPECT_AS_LIBTORCH(lerp(a, b, 0.3).addcmul(a, row).add(b, 2));
  EXPECT_AS_LIBTORCH(atan2(a.sin(), b.cos()) + a.exp().log2() + (n + 1).rsqrt());
  on_every_instruction_set([&](Index /*size*/) {
    EXPECT_AS_LIBTORCH(relu(a) + leaky_relu(b, 0.2) + elu(a) + sigmoid(b));
    EXPECT_AS_LIBTORCH(gelu(4 * a) + gelu(4 * b, "tanh") + silu(40 * a));
  });
}

TEST_F(LightOperations, LinesAreReducedAsInLibTorch) {
  EXPECT_AS_LIBTORCH(a.sum(-2) + b.mean({1, 2}, true)[0] + a.mean());
  EXPECT_AS_LIBTORCH(a.amax(1) + b.max());
  EXPECT_AS_LIBTORCH(a.argmax(0) + b.argmax() + (n > 2).cumsum(2)[0]);
  EXPECT_AS_LIBTORCH((n > 3).any(1) | (n > 0).all(1));
  EXPECT_AS_LIBTORCH(std::get<0>(n.cummax(1)) - std::get<0>(n.cummin(2)) + std::get<0>(n.sort(1)));
  EXPECT_AS_LIBTORCH(a.argsort(1, true));
  EXPECT_AS_LIBTORCH(a.softmax(1).diff(1, 1) + log_softmax(b, 2).slice(1, 1));
  EXPECT_AS_LIBTORCH(layer_norm(a, 7) + layer_norm(b, 7, row, 2 * row, 0.1));
}

TEST_F(LightOperations, ProductsAreLibTorchsWithEveryInstructionSet) {
  EXPECT_AS_LIBTORCH(matmul(a, row) + matmul(row, b.transpose(1, 2)));
  EXPECT_AS_LIBTORCH(baddbmm(a, matmul(a, b[0].t()), b, 0.5, 2));
  EXPECT_AS_LIBTORCH(conv1d(a, b.narrow(2, 0, 2), row.narrow(0, 0, 3), 2, std::vector<Index>{0}, 3));
  EXPECT_AS_LIBTORCH(conv_transpose1d(a, b.transpose(0, 1), row.narrow(0, 0, 3), 3));
  on_every_instruction_set([](Index size) {
    const auto input = torch::randn({size, 2, 19}).transpose(0, 1);
    const auto weight = torch::randn({size + 60, 19}).to(torch::kHalf);
    const auto bias = torch::randn({size + 60});
    const auto wanted = torch::linear(input, weight.to(torch::kFloat), bias);
    expect_same(tensor::linear(lightened(input), lightened(weight), lightened(bias)), wanted);
    tensor::PackedMatrix packed(size + 60, 19);
    ASSERT_TRUE(packed.assign(static_cast<const std::uint16_t*>(weight.data_ptr())));
    expect_same(packed.map(lightened(input), lightened(bias)), wanted);
    weight[size][3] = INFINITY;
    EXPECT_FALSE(packed.assign(static_cast<const std::uint16_t*>(weight.data_ptr())));

    const auto queries = nn::split_heads(torch::randn({2, size, 3 * size}), 3);
    const auto keys = torch::randn({2, 3, 21, size});
    const auto mask = -1e9 * (torch::rand({size, 21}) < 0.3) + torch::randn({3, 1, 21});
    expect_same(tensor::attention(lightened(queries), lightened(keys), lightened(-keys), lightened(mask)),
                nn::attend(queries, keys, -keys, mask));
  });
}

TEST_F(LightOperations, AnLstmIsLibTorchs) {
  std::vector<torch::Tensor> weights;
  std::vector<tensor::Tensor> light;
  for (int part = 0; part < 8; ++part) {
    weights.push_back(part % 4 < 2 ? torch::randn({28, 7}) : torch::randn({28}));
    light.push_back(lightened(weights.back()));
  }
  const auto start = b_.narrow(0, 0, 2);
  expect_same(std::get<0>(tensor::lstm(lightened(a_), {lightened(start), lightened(-start)}, light, true, 2,
                                       0, false, false, false)),
              std::get<0>(torch::lstm(a_, {start, -start}, weights, true, 2, 0, false, false, false)));
}

TEST_F(LightOperations, CopiesOfAGrowingTensorGoOnApart) {
  tensor::Tensor grown = lightened(a_);
  torch::Tensor wanted = a_;
  for (int step = 0; step < 40; ++step) {
    const auto more = torch::randn({3, 1 + step % 2, 7});
    const tensor::Tensor copy = grown;
    if (step % 9 == 0) static_cast<void>(copy.appended(lightened(-more), 1));
    grown = grown.appended(lightened(more), 1).slice(1, -8);
    if (step % 9 == 4) static_cast<void>(copy.appended(lightened(-more), 1));
    wanted = torch::cat({wanted, more}, 1).slice(1, -8);
    expect_same(grown, wanted);
  }
}

TEST_F(LightOperations, WhatDoesNotFitIsRefused) {
  const tensor::Tensor a = lightened(a_);
  EXPECT_THAT(error_of([&] { return a.narrow(1, 3, 3); }), says("a range", "[3, 5, 7]"));
  EXPECT_THAT(error_of([&] { return a + a.transpose(1, 2); }), HasSubstr("a broadcast"));
  EXPECT_THAT(error_of([&] { return a.view({4, -1}); }), HasSubstr("the shape"));
  EXPECT_THAT(error_of([&] { return a.index_select(0, lightened(n_)); }), HasSubstr("an index"));
  EXPECT_THAT(error_of([&] { return a.gather(1, lightened(n_ - 1)); }), HasSubstr("an index"));
  EXPECT_THAT(error_of([&] { return matmul(a, a); }), HasSubstr("a matrix product"));
  EXPECT_THROW(tensor::empty({Index{1} << 40, Index{1} << 40}), std::bad_alloc);
}

}  // namespace terpsi::test

// What is done along one dimension.
#include <numeric>

#include "core/tensor/kernels.hpp"
#include "core/tensor/runs.hpp"

namespace terpsi::tensor {
namespace {

/// Calls `work(line, results)` with spans, for each line of `input` along `dimension`. There are `count`
/// results of a line, of `type`.
template <typename Work>
Tensor by_lines(const Tensor& input, Index dimension, Index count, Type type, const Work& work) {
  const Tensor lines = input.transpose(dimension, -1).contiguous();
  const Index length = lines.size(-1);
  Sizes sizes = lines.sizes();
  sizes[sizes.size() - 1] = count;
  const Tensor results = empty(sizes, input.scalar_type());
  with_value_type(input.scalar_type(), [&]<typename Value>(Value) {
    for (Index line = 0; line < sizes.product(0, sizes.size() - 1); ++line) {
      work(std::span<const Value>(lines.data_ptr<Value>() + line * length, length),
           std::span(results.data_ptr<Value>() + line * count, count));
    }
  });
  return results.transpose(dimension, -1).to(type);
}

template <typename Combine>
Tensor scanned(const Tensor& input, Index dimension, const Combine& combine) {
  return by_lines(input, dimension, input.size(dimension), input.scalar_type(), [&](auto line, auto results) {
    std::partial_sum(line.begin(), line.end(), results.begin(), combine);
  });
}

/// Floats hold the places exactly, as far as any line is long.
void require_places_fit(const Tensor& input, Index dimension) {
  if (input.size(dimension) == 0 || input.size(dimension) > 1 << 24) input.misfit("a search");
}

}  // namespace

Tensor Tensor::sum(const Sizes& dimensions, bool keepdim) const {
  if (dimensions.size() > 1) {
    const Tensor rest = sum(dimensions.slice(1), keepdim);  // they rise, so the first keeps its place
    return rest.sum(dimensions[0], keepdim);
  }
  const Index along = axis(dimensions[0]);
  Sizes kept = sizes_;
  kept[along] = 1;
  const Index count = sizes_[along];
  const Index inner = sizes_.product(along + 1);
  const Tensor sums = zeros(kept, type_);
  const Tensor dense = contiguous();
  with_value_type(type_, [&]<typename Value>(Value) {
    const Value* values = dense.data_ptr<Value>();
    for (Value* own = sums.data_ptr<Value>(); own < sums.data_ptr<Value>() + sums.numel(); own += inner) {
      if (inner == 1) {
        *own = static_cast<Value>(std::accumulate(values, values + count, 0.0));
        values += count;
        continue;
      }
      for (Index row = 0; row < count; ++row, values += inner)
        std::transform(own, own + inner, values, own, std::plus());
    }
  });
  return keepdim ? sums : sums.squeeze(along);
}

Tensor Tensor::mean(const Sizes& dimensions, bool keepdim) const {
  Index count = 1;
  for (const Index dimension : dimensions) count *= size(dimension);
  return sum(dimensions, keepdim) / count;
}

Tensor Tensor::amax(Index dimension) const {
  require_places_fit(*this, dimension);
  return by_lines(*this, dimension, 1, type_,
                  [](auto line, auto results) { results[0] = std::ranges::max(line); })
      .squeeze(dimension);
}

Tensor Tensor::argmax(Index dimension) const {
  require_places_fit(*this, dimension);
  return by_lines(*this, dimension, 1, kLong,
                  []<typename Value>(auto line, std::span<Value> results) {
                    results[0] = static_cast<Value>(std::ranges::max_element(line) - line.begin());
                  })
      .squeeze(dimension);
}

Tensor Tensor::any(Index dimension) const {
  return (*this != 0).sum(dimension) > 0;
}

Tensor Tensor::all(Index dimension) const {
  return ~(*this == 0).any(dimension);
}

Tensor Tensor::softmax(Index dimension) const {
  const Tensor lines = transpose(dimension, -1);
  const Tensor weights = empty(lines.sizes());
  weights.copy_(lines);
  for (Index first = 0, count = numel(), length = lines.size(-1); first < count; first += length)
    kernels::softmax(weights.data_ptr<float>() + first, 1, nullptr, length);
  return weights.transpose(dimension, -1);
}

Tensor log_softmax(const Tensor& input, Index dimension) {
  const Tensor lowered = input - input.amax(dimension).unsqueeze(dimension);
  return lowered - lowered.exp().sum(dimension, /*keepdim=*/true).log();
}

Tensor layer_norm(const Tensor& input, const Sizes& width, const Tensor& gain, const Tensor& bias,
                  double least_variance) {
  const Index length = input.size(-1);
  if (width != Sizes{length} || (gain.defined() && (gain.sizes() != width || bias.sizes() != width)))
    input.misfit("a layer norm");
  const Tensor rows = input.contiguous();
  Tensor result = empty(input.sizes());
  const float* gains = gain.defined() ? gain.data_ptr<float>() : nullptr;
  const float* biases = gain.defined() ? bias.data_ptr<float>() : nullptr;
  for (Index first = 0, count = input.numel(); first < count; first += length) {
    kernels::normalise(rows.data_ptr<float>() + first, gains, biases, length,
                       static_cast<float>(least_variance), result.data_ptr<float>() + first);
  }
  return result;
}

Tensor Tensor::cumsum(Index dimension) const {
  return scanned(*this, dimension, std::plus());
}

std::tuple<Tensor> Tensor::cummax(Index dimension) const {
  return scanned(*this, dimension, [](auto one, auto other) { return std::max(one, other); });
}

std::tuple<Tensor> Tensor::cummin(Index dimension) const {
  return -std::get<0>((-*this).cummax(dimension));
}

Tensor Tensor::argsort(Index dimension, bool descending) const {
  require_places_fit(*this, dimension);
  return by_lines(descending ? -*this : *this, dimension, size(dimension), kLong, [](auto line, auto places) {
    std::iota(places.begin(), places.end(), 0);
    std::ranges::stable_sort(places, {}, [&](auto place) { return line[static_cast<std::size_t>(place)]; });
  });
}

std::tuple<Tensor> Tensor::sort(Index dimension) const {
  return gather(dimension, argsort(dimension, /*descending=*/false));
}

Tensor Tensor::diff(Index order, Index dimension) const {
  if (order != 1) misfit("an order of differences");
  return slice(dimension, 1) - slice(dimension, 0, -1);
}

}  // namespace terpsi::tensor

// Making tensors, joining them, and picking from them.
#include <cmath>

#include "core/tensor/runs.hpp"

namespace terpsi::tensor {
namespace {

/// Contiguous, once each has been found to lie along that dimension of `table`.
Tensor places_within(const Tensor& table, Index dimension, const Tensor& places) {
  Tensor dense = places.contiguous();
  const auto is_outside = [end = table.size(dimension)](std::int64_t place) {
    return place < 0 || place >= end;
  };
  if (std::ranges::any_of(std::span(dense.data_ptr<std::int64_t>(), dense.numel()), is_outside))
    table.misfit("an index");
  return dense;
}

}  // namespace

Tensor full(const Sizes& sizes, Scalar value, std::optional<Type> type) {
  Tensor result = empty(sizes, type.value_or(value.type));
  result.fill_(value);
  return result;
}

Tensor arange(Index first, Index end, Index step) {
  Tensor result = empty({std::max<Index>(0, (end - first + step - 1) / step)}, kLong);
  for (std::int64_t& value : std::span(result.data_ptr<std::int64_t>(), result.numel()))
    value = std::exchange(first, first + step);
  return result;
}

Tensor linspace(double first, double last, Index count) {
  return first + (last - first) * (arange(count) / std::max<Index>(1, count - 1));
}

Tensor logspace(double first, double last, Index count, double base) {
  return (linspace(first, last, count) * std::log(base)).exp();
}

Tensor eye(Index count) {
  return one_hot(arange(count), count).to(kFloat);
}

Tensor one_hot(const Tensor& classes, Index count) {
  return classes.unsqueeze(-1) == arange(count);
}

Tensor cat(const std::vector<Tensor>& parts, Index dimension) {
  dimension = parts.at(0).axis(dimension);
  Sizes sizes = parts[0].sizes();
  sizes[dimension] = 0;
  Type type = kLong;
  for (const Tensor& part : parts) {
    sizes[dimension] += part.size(dimension);
    if (part.scalar_type() == kFloat) type = kFloat;
  }
  Tensor result = empty(sizes, type);
  Index first = 0;
  for (const Tensor& part : parts) {
    const Tensor own = result.narrow(dimension, first, part.size(dimension));
    if (own.sizes() != part.sizes()) part.misfit("what it is joined to");
    own.copy_(part);
    first += part.size(dimension);
  }
  return result;
}

Tensor stack(std::vector<Tensor> parts, Index dimension) {
  for (Tensor& part : parts) part = part.unsqueeze(dimension);
  return cat(parts, dimension);
}

Tensor Tensor::index_select(Index dimension, const Tensor& places) const {
  dimension = axis(dimension);
  const Tensor chosen = places_within(*this, dimension, places);
  const Tensor table = contiguous();
  Sizes picked = sizes_;
  picked[dimension] = places.numel();
  Tensor result = empty(picked, type_);
  with_value_type(type_, [&]<typename Value>(Value) {
    const Index inner = sizes_.product(dimension + 1);
    auto* target = result.data_ptr<Value>();
    for (Index outer = 0; outer < sizes_.product(0, dimension); ++outer) {
      const Value* rows = table.data_ptr<Value>() + outer * sizes_[dimension] * inner;
      for (const std::int64_t place : std::span(chosen.data_ptr<std::int64_t>(), chosen.numel())) {
        if (inner == 1) {
          *target++ = rows[place];
        } else {
          target = std::copy_n(rows + place * inner, inner, target);
        }
      }
    }
  });
  return result;
}

Tensor embedding(const Tensor& table, const Tensor& rows) {
  Sizes sizes = rows.sizes();
  sizes.push_back(table.size(1));
  return table.index_select(0, rows).view(sizes);
}

Tensor Tensor::index_add(Index dimension, const Tensor& places, const Tensor& terms) const {
  Tensor sums = *this + 0;
  for (Index term = 0; term < places.numel(); ++term)
    sums.select(dimension, places[term].item<Index>()) += terms.select(dimension, term);
  return sums;
}

Tensor Tensor::gather(Index dimension, const Tensor& places) const {
  dimension = axis(dimension);
  Sizes others = places.sizes();
  others[dimension] = sizes_[dimension];
  if (others != sizes_) misfit("the shape of an index");
  const Tensor chosen = places_within(*this, dimension, places);
  Sizes across = strides_;
  across[dimension] = 0;
  Tensor result = empty(places.sizes(), type_);
  with_value_type(type_, [&]<typename Value>(Value) {
    for_each_run<2>(result.sizes_, {&result.strides_, &across},
                    [&](const auto& offsets, const auto& steps, Index count) {
                      for (Index at = 0; at < count; ++at) {
                        const std::int64_t place = chosen.data_ptr<std::int64_t>()[offsets[0] + at];
                        result.data_ptr<Value>()[offsets[0] + at] =
                            data_ptr<Value>()[offsets[1] + at * steps[1] + place * strides_[dimension]];
                      }
                    });
  });
  return result;
}

Tensor Tensor::repeat(const Sizes& times) const {
  if (times.size() != dim()) misfit("a count of repeats");
  Tensor result = *this;
  for (Index dimension = 0; dimension < dim(); ++dimension)
    result = cat(std::vector(times[dimension], result), dimension);
  return result;
}

Tensor Tensor::repeat_interleave(Index times, Index dimension) const {
  return index_select(dimension, arange(times * size(dimension)).div(times, "floor"));
}

Tensor Tensor::roll(Index shift, Index dimension) const {
  return index_select(dimension, (arange(size(dimension)) - shift) % size(dimension));
}

Tensor Tensor::flip(Index dimension) const {
  return index_select(dimension, size(dimension) - 1 - arange(size(dimension)));
}

Tensor constant_pad_nd(const Tensor& input, const Sizes& margins, Scalar value) {
  Sizes sizes = input.sizes();
  for (Index pair = 0; pair < margins.size() / 2; ++pair)
    sizes[input.axis(-1 - pair)] += margins[2 * pair] + margins[2 * pair + 1];
  Tensor result = full(sizes, value, input.scalar_type());
  Tensor inside = result;
  Tensor kept = input;
  for (Index pair = 0; pair < margins.size() / 2; ++pair) {
    const Index before = margins[2 * pair];
    const Index count =
        input.size(-1 - pair) + std::min<Index>(0, before) + std::min<Index>(0, margins[2 * pair + 1]);
    inside = inside.narrow(-1 - pair, std::max<Index>(0, before), count);
    kept = kept.narrow(-1 - pair, std::max<Index>(0, -before), count);
  }
  inside.copy_(kept);
  return result;
}

Tensor pad(const Tensor& input, const Sizes& margins, std::string_view mode) {
  if (mode == "constant") return constant_pad_nd(input, margins);
  const Index last = input.size(-1) - 1;
  return input.index_select(-1, last - (last - arange(-margins[0], last + 1 + margins[1]).abs()).abs());
}

}  // namespace terpsi::tensor

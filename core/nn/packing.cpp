#include "core/nn/packing.hpp"

#include <algorithm>
#include <numeric>

namespace terpsi::nn TERPSI_BACK_END {
namespace {

constexpr Window kEncoderWindow = {16, 16};

/// With a row of zeros after the last, for the gaps to take.
Tensor with_gap(const Tensor& rows) {
  return ops::cat({rows, ops::zeros_like(rows.narrow(0, 0, 1))});
}

}  // namespace

Packing::Packing(const std::vector<Index>& lengths, const std::vector<Index>& rows) {
  std::vector<Index> filled(std::ranges::max(rows) + 1);
  for (std::size_t sequence = 0; sequence < rows.size(); ++sequence)
    filled[rows[sequence]] += lengths[sequence];
  const Index length = std::ranges::max(filled);
  const Index count = std::ssize(filled) * length;
  std::vector<std::int64_t> owners(count, std::ssize(lengths));
  std::vector<std::int64_t> sources(count, std::reduce(lengths.begin(), lengths.end()));
  std::vector<std::int64_t> places(count);
  std::vector<std::int64_t> slots;
  std::ranges::fill(filled, 0);
  for (Index sequence = 0; sequence < std::ssize(rows); ++sequence) {
    for (Index place = 0; place < lengths[sequence]; ++place) {
      const Index slot = rows[sequence] * length + filled[rows[sequence]]++;
      owners[slot] = sequence;
      sources[slot] = std::ssize(slots);
      places[slot] = place;
      slots.push_back(slot);
    }
  }
  owners_ = ops::tensor(owners).view({-1, length});
  places_ = ops::tensor(places).view({-1, length});
  sources_ = ops::tensor(sources);
  slots_ = ops::tensor(slots);
  lengths_ = ops::tensor(std::vector<std::int64_t>(lengths.begin(), lengths.end())).to(ops::kFloat);
}

std::vector<Index> Packing::rows_for(const std::vector<Index>& lengths,
                                     const std::vector<Index>& other_lengths, Index room) {
  std::vector<Index> order(lengths.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](Index sequence) { return lengths[sequence]; });
  std::vector<Index> rows(lengths.size());
  std::vector<std::pair<Index, Index>> filled;
  for (const Index sequence : order) {
    const auto fits = [&](const auto& row) {
      return row.first + lengths[sequence] <= room && row.second + other_lengths[sequence] <= room;
    };
    rows[sequence] = std::ranges::find_if(filled, fits) - filled.begin();
    filled.resize(std::max(std::ssize(filled), rows[sequence] + 1));
    filled[rows[sequence]].first += lengths[sequence];
    filled[rows[sequence]].second += other_lengths[sequence];
  }
  return rows;
}

Tensor Packing::pack(const Tensor& steps) const {
  auto shape = steps.sizes().vec();
  shape[0] = owners_.size(1);
  shape.insert(shape.begin(), owners_.size(0));
  return with_gap(steps).index_select(0, sources_).view(shape);
}

Tensor Packing::unpack(const Tensor& packed) const {
  return packed.flatten(0, 1).index_select(0, slots_);
}

Tensor Packing::spread(const Tensor& values) const {
  return with_gap(values).index_select(0, owners_.flatten()).view({owners_.size(0), owners_.size(1), -1});
}

Tensor Packing::means(const Tensor& packed) const {
  const Tensor sums = ops::zeros({lengths_.size(0) + 1, packed.size(2)})
                          .index_add(0, owners_.flatten(), packed.flatten(0, 1));
  return sums.slice(0, 0, -1) / lengths_.unsqueeze(1);
}

Tensor Packing::mask_for(const Packing& keys) const {
  return -1e9 * (owners_.unsqueeze(2) != keys.owners_.unsqueeze(1)).to(ops::kFloat).unsqueeze(1);
}

Tensor Packing::has_neighbour(Index distance) const {
  const Tensor wanted = places_ + distance;
  const Tensor own_length = spread(lengths_.unsqueeze(1)).squeeze(2);
  return ((wanted >= 0) * (wanted < own_length)).to(ops::kFloat).unsqueeze(2);
}

PackedEncoder::PackedEncoder(int width, int heads, int layers)
    : distance_bias_(register_parameter("distance_bias", distance_table(heads, kEncoderWindow))),
      layers_(add<FullTransformer>("layers", width, heads, 2 * width, layers, Activation::kRelu)),
      norm_(add<LayerNorm>("norm", width)) {}

Tensor PackedEncoder::forward(const Tensor& packed, const Packing& packing) const {
  const Index length = packed.size(1);
  const Tensor bias =
      packing.mask_for(packing) + distance_bias(distance_bias_, kEncoderWindow, length, length, 0);
  return norm_->forward(layers_->forward(packed, length, bias));
}

}  // namespace terpsi::nn

// Storage, views and copies.
#include "core/tensor/tensor.hpp"

#include <cstdlib>
#include <cstring>
#include <limits>

#include "core/tensor/kernels.hpp"
#include "core/tensor/runs.hpp"

namespace terpsi::tensor {
namespace {

constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kSlackBytes = kernels::kOverreach * sizeof(float);

Sizes dense_strides(const Sizes& sizes) {
  Sizes strides = sizes;
  for (Index dimension = sizes.size() - 1, stride = 1; dimension >= 0; stride *= sizes[dimension--])
    strides[dimension] = stride;
  return strides;
}

template <typename To, typename From>
void copy_values(const Tensor& target, const Tensor& source) {
  To* const to = target.data_ptr<To>();
  const From* const from = source.data_ptr<From>();
  for_each_run<2>(target.sizes(), {&target.strides(), &source.strides()},
                  [&](const auto& offsets, const auto& steps, Index count) {
                    if (std::is_same_v<To, From> && steps[0] == 1 && steps[1] == 1) {
                      std::memcpy(to + offsets[0], from + offsets[1], count * sizeof(To));
                      return;
                    }
                    for (Index at = 0; at < count; ++at)
                      to[offsets[0] + at * steps[0]] = static_cast<To>(from[offsets[1] + at * steps[1]]);
                  });
}

}  // namespace

/// It lies at the start of the block that holds the values.
struct Tensor::Storage {
  const std::byte* grown_to = nullptr;  // of appended(): where the next values go in the first row
  const std::byte* room_end = nullptr;
};

Tensor::Tensor(const Sizes& sizes, Type type, bool is_zeroed) : sizes_(sizes), type_(type) {
  auto exact = static_cast<double>(value_size());
  for (const Index count : sizes) exact *= count < 0 ? INFINITY : static_cast<double>(count);
  if (!(exact < static_cast<double>(std::numeric_limits<Index>::max()) / 2)) throw std::bad_alloc();
  strides_ = dense_strides(sizes);
  const auto bytes = static_cast<std::size_t>(exact);
  const std::size_t total = sizeof(Storage) + kCacheLine + bytes + kSlackBytes;
  // calloc() leaves a large block's pages untouched.
  void* block = is_zeroed ? std::calloc(total, 1) : std::malloc(total);
  if (block == nullptr) throw std::bad_alloc();
  storage_.reset(new (block) Storage, [](Storage* own) { std::free(own); });
  first_ = static_cast<std::byte*>(block) + sizeof(Storage);
  first_ += -reinterpret_cast<std::uintptr_t>(first_) % kCacheLine;
  std::memset(first_ + bytes, 0, kSlackBytes);
}

void Tensor::misfit(std::string_view what) const {
  throw Error("{} does not fit a tensor of [{}]", what, fmt::join(sizes_, ", "));
}

bool Tensor::is_contiguous() const {
  for (Index dimension = dim() - 1, stride = 1; dimension >= 0; stride *= sizes_[dimension--]) {
    if (sizes_[dimension] != 1 && strides_[dimension] != stride) return false;
  }
  return true;
}

Tensor Tensor::narrow(Index dimension, Index first, Index count) const {
  dimension = axis(dimension);
  if (first < 0 || count < 0 || first + count > sizes_[dimension]) misfit("a range");
  Tensor part = *this;
  part.sizes_[dimension] = count;
  part.first_ += first * strides_[dimension] * value_size();
  return part;
}

Tensor Tensor::slice(Index dimension, Index first, std::optional<Index> end, Index step) const {
  dimension = axis(dimension);
  const Index whole = sizes_[dimension];
  const auto within = [&](Index place) {
    return std::clamp<Index>(place < 0 ? place + whole : place, 0, whole);
  };
  Tensor part =
      narrow(dimension, within(first), std::max<Index>(0, within(end.value_or(whole)) - within(first)));
  part.sizes_[dimension] = (part.sizes_[dimension] + step - 1) / step;
  part.strides_[dimension] *= step;
  return part;
}

Tensor Tensor::select(Index dimension, Index place) const {
  return narrow(dimension, place < 0 ? place + size(dimension) : place, 1).squeeze(dimension);
}

Tensor Tensor::unsqueeze(Index dimension) const {
  if (dimension < 0) dimension += dim() + 1;
  if (dimension < 0 || dimension > dim()) misfit("a dimension");
  Tensor wider = *this;
  wider.sizes_.insert(dimension, 1);
  wider.strides_.insert(dimension, 1);
  return wider;
}

Tensor Tensor::squeeze(Index dimension) const {
  Tensor narrower = *this;
  if (size(dimension) != 1) return narrower;
  narrower.sizes_.erase(axis(dimension));
  narrower.strides_.erase(axis(dimension));
  return narrower;
}

Tensor Tensor::transpose(Index one, Index other) const {
  Tensor turned = *this;
  std::swap(turned.sizes_[axis(one)], turned.sizes_[axis(other)]);
  std::swap(turned.strides_[axis(one)], turned.strides_[axis(other)]);
  return turned;
}

Tensor Tensor::permute(const Sizes& order) const {
  if (order.size() != dim()) misfit("an order of dimensions");
  Tensor turned = *this;
  for (Index dimension = 0; dimension < dim(); ++dimension) {
    turned.sizes_[dimension] = size(order[dimension]);
    turned.strides_[dimension] = stride(order[dimension]);
  }
  return turned;
}

Tensor Tensor::expand(const Sizes& wanted) const {
  if (wanted.size() < dim()) misfit("a broadcast");
  Tensor spread = *this;
  while (spread.dim() < wanted.size()) {
    spread.sizes_.insert(0, 1);
    spread.strides_.insert(0, 0);
  }
  for (Index dimension = 0; dimension < wanted.size(); ++dimension) {
    if (wanted[dimension] == -1 || wanted[dimension] == spread.sizes_[dimension]) continue;
    if (spread.sizes_[dimension] != 1) misfit(fmt::format("a broadcast to [{}]", fmt::join(wanted, ", ")));
    spread.sizes_[dimension] = wanted[dimension];
    spread.strides_[dimension] = 0;
  }
  return spread;
}

Sizes broadcast(const Sizes& one, const Sizes& other) {
  if (one.size() < other.size()) return broadcast(other, one);
  Sizes both = one;
  for (Index dimension = 0, own = one.size() - other.size(); dimension < other.size(); ++dimension, ++own) {
    if (both[own] == 1) both[own] = other[dimension];
  }
  return both;
}

std::vector<Tensor> Tensor::unbind(Index dimension) const {
  std::vector<Tensor> parts(size(dimension));
  for (Index place = 0; place < std::ssize(parts); ++place) parts[place] = select(dimension, place);
  return parts;
}

std::vector<Tensor> Tensor::split_with_sizes(const std::vector<Index>& counts, Index dimension) const {
  std::vector<Tensor> parts;
  parts.reserve(counts.size());
  Index first = 0;
  for (const Index count : counts)
    parts.push_back(narrow(dimension, std::exchange(first, first + count), count));
  return parts;
}

std::vector<Tensor> Tensor::split(Index count, Index dimension) const {
  std::vector<Tensor> parts;
  for (Index first = 0; first < size(dimension); first += count)
    parts.push_back(slice(dimension, first, first + count));
  return parts;
}

Tensor Tensor::reshape(Sizes wanted) const {
  if (const Index* open = std::ranges::find(wanted, -1); open != wanted.end() && wanted.product() != 0)
    wanted[open - wanted.begin()] = numel() / -wanted.product();
  if (wanted.product() != numel()) misfit(fmt::format("the shape [{}]", fmt::join(wanted, ", ")));
  Tensor shaped = contiguous();
  shaped.sizes_ = wanted;
  shaped.strides_ = dense_strides(wanted);
  return shaped;
}

Tensor Tensor::flatten(Index first, Index last) const {
  Sizes wanted = sizes_;
  wanted[axis(last)] = sizes_.product(axis(first), axis(last) + 1);
  for (Index dimension = axis(first); dimension < axis(last); ++dimension) wanted.erase(axis(first));
  return reshape(wanted);
}

Tensor Tensor::unflatten(Index dimension, const Sizes& parts) const {
  Sizes wanted = sizes_;
  wanted.erase(axis(dimension));
  for (Index part = 0; part < parts.size(); ++part) wanted.insert(axis(dimension) + part, parts[part]);
  return reshape(wanted);
}

Tensor Tensor::contiguous() const {
  if (is_contiguous()) return *this;
  Tensor copy = empty(sizes_, type_);
  copy.copy_(*this);
  return copy;
}

Tensor Tensor::to(Type type) const {
  if (type == type_) return *this;
  Tensor copy = empty(sizes_, type);
  copy.copy_(*this);
  return copy;
}

void Tensor::copy_(const Tensor& source) const {
  with_value_type(type_, [&]<typename To>(To) {
    with_value_type(source.type_,
                    [&]<typename From>(From) { copy_values<To, From>(*this, source.expand(sizes_)); });
  });
}

void Tensor::fill_(Scalar value) const {
  copy_(*Term(value));
}

Tensor Tensor::appended(const Tensor& more, Index dimension) const {
  constexpr Index kSpare = 16;
  dimension = axis(dimension);
  const Index held = sizes_[dimension];
  const Index total = held + more.size(dimension);
  Tensor grown = *this;
  const auto end_of = [&](Index count) {
    return grown.first_ + count * grown.strides_[dimension] * value_size();
  };
  // Only the first of the copies to go on may write into the room that they share.
  if (storage_->grown_to != end_of(held) || end_of(total) > storage_->room_end) {
    Sizes room = sizes_;
    room[dimension] = total + held + kSpare;
    grown = empty(room, type_);
    grown.narrow(dimension, 0, held).copy_(*this);
    grown.storage_->room_end = end_of(room[dimension]);
  }
  grown.sizes_[dimension] = total;
  grown.narrow(dimension, held, total - held).copy_(more);
  grown.storage_->grown_to = end_of(total);
  return grown;
}

Term::Term(Scalar number, int /*overload*/) : own_(empty({}, number.type)) {
  with_value_type(number.type,
                  [&]<typename Value>(Value) { *own_.data_ptr<Value>() = static_cast<Value>(number.value); });
}

}  // namespace terpsi::tensor

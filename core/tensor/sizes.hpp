#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <initializer_list>
#include <vector>

#include "core/base/error.hpp"

namespace terpsi::tensor {

/// A number for each dimension of a tensor, held without the heap.
class Sizes {
 public:
  static constexpr Index kMostDimensions = 6;

  Sizes() = default;
  // NOLINTBEGIN(google-explicit-constructor): as LibTorch's IntArrayRef
  Sizes(Index only) { push_back(only); }
  Sizes(std::initializer_list<Index> values) {
    for (const Index value : values) push_back(value);
  }
  template <typename Whole>
  Sizes(const std::vector<Whole>& values) {
    for (const Whole value : values) push_back(static_cast<Index>(value));
  }
  // NOLINTEND(google-explicit-constructor)

  [[nodiscard]] Index size() const { return count_; }
  [[nodiscard]] const Index* begin() const { return values_.data(); }
  [[nodiscard]] const Index* end() const { return values_.data() + count_; }
  Index operator[](Index at) const { return values_[at]; }
  Index& operator[](Index at) { return values_[at]; }
  bool operator==(const Sizes& other) const { return std::equal(begin(), end(), other.begin(), other.end()); }

  [[nodiscard]] std::vector<std::int64_t> vec() const { return {begin(), end()}; }
  /// Without the `first` so many.
  [[nodiscard]] Sizes slice(Index first) const {
    Sizes rest;
    for (Index at = first; at < count_; ++at) rest.push_back(values_[at]);
    return rest;
  }
  /// Of those from `first` up to `last`, which is excluded.
  [[nodiscard]] Index product(Index first = 0, Index last = kMostDimensions) const {
    Index total = 1;
    for (Index at = first; at < std::min(last, count_); ++at) total *= values_[at];
    return total;
  }

  void push_back(Index value) { insert(count_, value); }
  void insert(Index at, Index value) {
    if (count_ == kMostDimensions) throw Error("a tensor has at most {} dimensions", kMostDimensions);
    for (Index later = count_++; later > at; --later) values_[later] = values_[later - 1];
    values_[at] = value;
  }
  void erase(Index at) {
    for (--count_; at < count_; ++at) values_[at] = values_[at + 1];
  }

 private:
  std::array<Index, kMostDimensions> values_{};
  Index count_ = 0;
};

}  // namespace terpsi::tensor

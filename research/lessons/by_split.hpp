#pragma once

#include "research/corpus/examples.hpp"

namespace terpsi {

/// A sampler for each split.
template <typename Sampler>
class BySplit {
 public:
  template <typename... Args>
  explicit BySplit(const Corpus& corpus, const Args&... args)
      : training_(corpus, Split::kTraining, args...), held_out_(corpus, Split::kHeldOut, args...) {}

  const Sampler& operator[](Split split) const { return split == Split::kTraining ? training_ : held_out_; }

 private:
  Sampler training_, held_out_;
};

}  // namespace terpsi

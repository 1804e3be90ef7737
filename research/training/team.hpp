#pragma once

#include "core/nn/tensor.hpp"
#include "research/training/train.hpp"

namespace terpsi {

class TeamBroken : public Error {
 public:
  using Error::Error;
};

/// The processes that train one model. All must make the same calls in the same order. A call throws
/// TeamBroken if one has gone, and costs nothing in a team of one.
class Team {
 public:
  /// Waits for the others.
  Team(const Membership& membership, torch::Device device);

  [[nodiscard]] int rank() const { return membership_.rank; }
  [[nodiscard]] int size() const { return membership_.size; }
  [[nodiscard]] bool leads() const { return rank() == 0; }

  /// Of each process's `own`. All get the same bits, and `own` may be overwritten.
  [[nodiscard]] nn::Tensor sum(const nn::Tensor& own) const;
  /// Each process's `own` in turn, along a new first dimension.
  [[nodiscard]] nn::Tensor gather(const nn::Tensor& own) const;
  [[nodiscard]] bool any(bool own) const;
  /// Throws unless all describe their run alike.
  void require_same(const std::string& description) const;

 private:
  Membership membership_;
  std::function<nn::Tensor(const nn::Tensor&)> all_reduce_;
};

}  // namespace terpsi

#pragma once

#include "terpsi/nn/tensor.hpp"

namespace terpsi::fact {

/// What has been predicted for the next `horizon` rows, while a window slides over them.
class Forecasts {
 public:
  explicit Forecasts(long horizon)
      : sums_(torch::zeros({1, horizon, 1})), counts_(torch::zeros_like(sums_)) {}

  /// Adds `predicted`, [1, horizon or more, columns], and moves on by `kept` rows. Returns their means.
  nn::Tensor advance(const nn::Tensor& predicted, long kept) {
    sums_ = sums_ + predicted.narrow(1, 0, sums_.size(1));
    counts_ = counts_ + 1;
    nn::Tensor means = (sums_ / counts_).narrow(1, 0, kept);
    for (nn::Tensor* rows : {&sums_, &counts_})
      *rows = torch::constant_pad_nd(*rows, {0, 0, 0, kept}).slice(1, kept);
    return means;
  }

 private:
  nn::Tensor sums_, counts_;
};

}  // namespace terpsi::fact

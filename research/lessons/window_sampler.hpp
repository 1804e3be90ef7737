#pragma once

#include "core/nn/windows.hpp"
#include "research/lessons/stage.hpp"

namespace terpsi::nn {

struct Windows {
  Tensor motion;  ///< [batch, rows, columns]. Not defined if there was nothing to draw.
  Accompaniment accompaniment;
};

/// Draws windows of dance that start anywhere in a bar. The corpus must outlive it.
class WindowSampler {
 public:
  /// Throws if the corpus has no dance to train on.
  WindowSampler(const Corpus& corpus, Augmentation augmentation, const RowLayout& layout, Index rows,
                int batch);

  [[nodiscard]] Windows draw(Split split, Random& random) const;

 private:
  RowLayout layout_;
  Index rows_;
  int batch_;
  ExampleSampler training_, held_out_;
};

using WindowFigures = std::function<std::map<std::string, double>(const Windows&)>;

/// Whether a model listens. The means of `figures` over held-out windows, and as "shuffled_" + `loss`, that
/// figure when the windows swap their music but keep their cues. "shuffled_doubt" is the standard error of
/// the difference. Empty if nothing is held out.
std::map<std::string, double> held_out_summary(const WindowSampler& sampler, const WindowFigures& figures,
                                               const std::string& loss);

}  // namespace terpsi::nn

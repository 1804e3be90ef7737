#pragma once

#include "terpsi/nn/accompaniment.hpp"
#include "terpsi/nn/stage.hpp"

/// What the models that go on from a seed motion share. They see motion in rows at a rate of their own, and
/// the first three columns of a row are the root's x, y and z in metres.
namespace terpsi::nn {

/// Between a motion on a corpus's clock and a model's rows.
struct RowLayout {
  Matrix (*encode)(const Motion&);
  Motion (*decode)(const Matrix&, double fps);
  double frames_per_row;

  /// [rows, columns], with row 0 at frame 0.
  [[nodiscard]] Tensor rows_of(const Motion& motion) const;
  /// The same up to the seed's last frame, and no further. If that makes fewer than `fewest` rows, the first
  /// is held before them.
  [[nodiscard]] Tensor seed_rows(const Motion& seed, long fewest) const;
  /// How many rows a seed has of its own.
  [[nodiscard]] long rows_within(const Motion& seed) const;
  /// So many `frames` at `fps`, along cubic curves through `rows`.
  [[nodiscard]] Motion motion_of(const Tensor& rows, long frames, double fps) const;
};

/// [batch, rows, columns], with the root's x and z as steps from the row before. The first step is 0.
Tensor with_root_steps(const Tensor& rows);
/// The inverse, for rows that follow the row `before`: [batch, 1, columns], with its root's place.
Tensor with_root_places(const Tensor& rows, const Tensor& before);

struct Windows {
  Tensor motion;  ///< [batch, rows, columns]. Not defined if there was nothing to draw.
  Accompaniment accompaniment;
};

/// Draws windows of dance that start anywhere in a bar. The corpus must outlive it.
class WindowSampler {
 public:
  /// Throws if the corpus has no dance to train on.
  WindowSampler(const Corpus& corpus, Augmentation augmentation, const RowLayout& layout, long rows,
                int batch);

  [[nodiscard]] Windows draw(Split split, Random& random) const;

 private:
  RowLayout layout_;
  long rows_;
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

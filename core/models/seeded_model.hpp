#pragma once

#include "core/base/watch.hpp"
#include "core/models/trainable.hpp"
#include "core/nn/windows.hpp"

namespace terpsi TERPSI_BACK_END {

/// A model that goes on from a seed motion to music, in rows at a rate of its own.
class SeededModel : public TrainableModel {
 public:
  [[nodiscard]] Abilities abilities() const override {
    Abilities abilities{{"music", "seed motion"}, {"motion"}};
    if (reads_cues_) abilities.takes.insert(abilities.takes.begin() + 1, "style");
    abilities.seed_frames = nearest_index(std::ceil(seed_rows_ * layout_.frames_per_row - 1e-6));
    return abilities;
  }

  [[nodiscard]] int format_version() const override { return 4; }

 protected:
  /// It takes no text, so the corpus's words and actions are dropped.
  SeededModel(ModelSpec model_spec, const nn::RowLayout& row_layout, int seed_rows, bool reads_cues)
      : TrainableModel(without_text(std::move(model_spec))),
        layout_(row_layout),
        seed_rows_(seed_rows),
        reads_cues_(reads_cues) {}

  [[nodiscard]] const nn::RowLayout& layout() const { return layout_; }

  /// The seed's rows, and those that `go_on` adds until the conditions end. It is given the last `seed_rows`
  /// rows, [1, rows, columns], and `music_rows` of accompaniment that start with them.
  [[nodiscard]] Motion continued(
      const Conditions& conditions, Index music_rows,
      const std::function<nn::Tensor(const nn::Tensor&, const nn::Accompaniment&)>& go_on) const {
    const ops::NoGradGuard no_gradients;
    const nn::Accompaniment accompaniment = nn::accompaniment_of(conditions, layout_.frames_per_row);
    Index done = layout_.rows_within(conditions.seed);
    nn::Tensor past = layout_.seed_rows(conditions.seed, seed_rows_).unsqueeze(0);
    std::vector<nn::Tensor> rows = {past.slice(1, -done)};
    while (done < accompaniment.rows()) {
      reached("dancing", done, accompaniment.rows());
      past = past.slice(1, -seed_rows_);
      rows.push_back(go_on(past, accompaniment.stretch(done - seed_rows_, music_rows, seed_rows_)));
      past = ops::cat({past, rows.back()}, 1);
      done += rows.back().size(1);
    }
    const nn::Tensor all = ops::cat(rows, 1)[0];
    if (!all.isfinite().all().item<bool>())
      throw Error("the model's motion grew without bound; it needs more training");
    return layout_.motion_of(all, conditions.frames(), spec().clock.nominal_fps());
  }

 private:
  static ModelSpec without_text(ModelSpec model_spec) {
    model_spec.words.clear();
    model_spec.actions.clear();
    return model_spec;
  }

  nn::RowLayout layout_;
  int seed_rows_;
  bool reads_cues_;
};

}  // namespace TERPSI_BACK_END

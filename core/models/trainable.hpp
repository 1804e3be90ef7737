#pragma once

#include "core/models/loading.hpp"
#include "core/models/model.hpp"
#include "core/nn/layers.hpp"
#include "core/nn/settings.hpp"

namespace terpsi TERPSI_BACK_END {

/// A model that is made of networks, as its file and the training loop see it.
class TrainableModel : public Model, public nn::Block {
 public:
  explicit TrainableModel(ModelSpec model_spec) : spec_(std::move(model_spec)) {}

  [[nodiscard]] const ModelSpec& spec() const override { return spec_; }

  /// For tensors that have a row for each style or word: their dotted names, and what the rows stand for.
  [[nodiscard]] virtual std::map<std::string, std::vector<std::string>> row_names() const { return {}; }

  /// The oldest version of the model and checkpoint formats that can hold this model. Files are written in
  /// it, so that older releases still open what they can.
  [[nodiscard]] virtual int format_version() const {
    if (spec_.music_features == FeatureSet::kDanceAnyWay) return 4;
    if (spec_.given_columns > 0) return 3;
    return spec_.words.empty() && spec_.music_features == FeatureSet::kFact35 ? 1 : 2;
  }

#if TERPSI_TRAINS
  /// In the order in which they run. They refer to this model and to `corpus`.
  virtual std::vector<nn::Stage> stages(const Corpus& corpus) = 0;

  /// Copies the weights of `earlier`. Those that it lacks, such as for new words, stay as they are.
  void inherit(const TrainableModel& earlier);

  /// Nothing asks this. Models that were written against release 0.1 may override it.
  [[nodiscard]] virtual bool dances_step_by_step() const {
    return false;
  }
#endif

 protected:
  /// Whether `corpus` has the music features that this model reads.
  [[nodiscard]] bool reads_music_of(const Corpus& corpus) const;

  /// The rows of a nn::TextEncoder's embedding: the blank, then the words.
  [[nodiscard]] std::vector<std::string> word_rows() const;

 private:
  ModelSpec spec_;
};

/// The names of the kinds of model: those that only score, or all others.
std::vector<std::string> family_names(bool of_judges);
/// The one of those that was `typed`, in any case. Throws, listing them, if there is none.
std::string_view family_name(std::string_view typed);

/// The configuration of a model's preset, such as "small".
Json preset_config(std::string_view model, std::string_view preset);

/// Whichever of a `model`'s two presets is called `name`. Throws for any other name.
Json preset_among(std::string_view model, std::string_view name, const Json& small, const Json& paper);

/// A model with random weights. Throws if the configuration is not a workable one.
std::unique_ptr<TrainableModel> create_model(const ModelSpec& spec);

}  // namespace TERPSI_BACK_END

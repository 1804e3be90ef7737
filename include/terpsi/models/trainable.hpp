#pragma once

#include "terpsi/models/model.hpp"
#include "terpsi/nn/layers.hpp"
#include "terpsi/nn/stage.hpp"

namespace terpsi {

/// A model as the training loop and the model file see it.
class TrainableModel : public Model, public nn::Block {
 public:
  explicit TrainableModel(ModelSpec model_spec) : spec_(std::move(model_spec)) {}

  [[nodiscard]] const ModelSpec& spec() const override { return spec_; }

  /// In the order in which they run. They refer to this model and to `corpus`.
  virtual std::vector<nn::Stage> stages(const Corpus& corpus) = 0;

  /// For tensors that have a row for each style or word: their dotted names, and what the rows stand for.
  [[nodiscard]] virtual std::map<std::string, std::vector<std::string>> row_names() const { return {}; }

  /// The oldest version of the model and checkpoint formats that can hold this model. Files are written in
  /// it, so that older releases still open what they can.
  [[nodiscard]] virtual int format_version() const {
    if (spec_.music_features == FeatureSet::kDanceAnyWay) return 4;
    if (spec_.given_columns > 0) return 3;
    return spec_.words.empty() && spec_.music_features == FeatureSet::kFact35 ? 1 : 2;
  }

  /// Whether it runs a few rows at a time, and so gains by nn::pack_weights(). Whole windows gain nothing.
  [[nodiscard]] virtual bool dances_step_by_step() const { return false; }

  /// The part of it that does.
  [[nodiscard]] virtual const nn::Module& stepping_part() const { return *this; }

  /// Copies the weights of `earlier`. Those that it lacks, such as for new words, stay as they are.
  void inherit(const TrainableModel& earlier);

 protected:
  /// The rows of a nn::TextEncoder's embedding: the blank, then the words.
  [[nodiscard]] std::vector<std::string> word_rows() const;

  /// Whether `corpus` has the music features that this model reads.
  [[nodiscard]] bool reads_music_of(const Corpus& corpus) const {
    return corpus.music_features == spec_.music_features && corpus.given_columns == spec_.given_columns;
  }

 private:
  ModelSpec spec_;
};

inline constexpr ArchiveFormat kModelFormat = {"model", 7};

/// The configuration of a model's preset, such as "small".
Json preset_config(std::string_view model, std::string_view preset);

/// Whichever of a `model`'s two presets is called `name`. Throws for any other name.
Json preset_among(std::string_view model, std::string_view name, const Json& small, const Json& paper);

/// A model with random weights. Throws if the configuration is not a workable one.
std::unique_ptr<TrainableModel> create_model(const ModelSpec& spec);

/// The same for a first run on `corpus`. Where the model needs them, it also takes words from the corpus, and
/// sizes from the pretrained models that its configuration names.
std::unique_ptr<TrainableModel> create_model_for(const ModelSpec& spec, const Corpus& corpus);

/// A model's description and weights, and back.
Archive to_archive(const TrainableModel& model);
std::unique_ptr<TrainableModel> from_archive(const Archive& archive);

}  // namespace terpsi

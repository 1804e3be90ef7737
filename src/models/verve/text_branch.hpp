#pragma once

#include "scene_network.hpp"
#include "stored_codec.hpp"
#include "terpsi/models/model.hpp"

namespace terpsi::verve {

/// verve's Actor, over modules that the model owns.
class TextBranch : public Actor {
 public:
  struct Modules {
    std::shared_ptr<StoredCodec> codec;
    std::shared_ptr<Reader> reader;
    std::shared_ptr<SceneNetwork> network;
  };

  /// `spec` must outlive it.
  TextBranch(const ModelSpec& spec, Config config, Modules modules)
      : spec_(spec), config_(std::move(config)), modules_(std::move(modules)) {}

  [[nodiscard]] ActionSketch sketch(const std::string& text) const override;
  [[nodiscard]] Motion perform(const ActionOrder& order, const Sampling& sampling,
                               Random& random) const override;
  [[nodiscard]] Familiarity familiarity_with(const std::string& text) const override;

  /// Fades the direction's whole text into `dance` as one scene.
  void direct(Motion& dance, const Direction& direction, const Sampling& sampling, Random& random) const;

  /// The reader's and then the actor's.
  [[nodiscard]] std::vector<nn::Stage> stages(const Corpus& corpus) const;

 private:
  const ModelSpec& spec_;
  Config config_;
  Modules modules_;
};

/// Gives `spec` its word pieces and its reader's sizes, unless it has them or is to have no actor.
void fit_reader(ModelSpec& spec);

}  // namespace terpsi::verve

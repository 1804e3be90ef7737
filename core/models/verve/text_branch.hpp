#pragma once

#include "core/models/model.hpp"
#include "core/models/verve/scene_network.hpp"
#include "core/models/verve/stored_codec.hpp"
#include "core/text/words.hpp"

namespace terpsi::verve TERPSI_BACK_END {

/// verve's Actor, over modules that the model owns.
class TextBranch : public Actor {
 public:
  struct Modules {
    std::shared_ptr<StoredCodec> codec;
    std::shared_ptr<Reader> reader;
    std::shared_ptr<SceneNetwork> network;
  };

  /// `spec` must outlive it.
  TextBranch(const ModelSpec& spec, Config config, Modules modules);

  [[nodiscard]] ActionSketch sketch(const std::string& text) const override;
  [[nodiscard]] Motion perform(const ActionOrder& order, const Sampling& sampling,
                               Random& random) const override;
  [[nodiscard]] Familiarity familiarity_with(const std::string& typed) const override;

  /// Fades the direction's whole text into `dance` as one scene.
  void direct(Motion& dance, const Direction& direction, const Sampling& sampling, Random& random) const;

  /// The reader's and then the actor's.
  [[nodiscard]] std::vector<nn::Stage> stages(const Corpus& corpus) const;

 private:
  /// Words that are no English, each with the word of an action that it is nearly.
  [[nodiscard]] std::map<std::string, std::string> slips_in(const std::string& text) const;
  [[nodiscard]] std::string without_slips(const std::string& text) const;
  /// [words]: the cosine from each to the nearest of `others`.
  [[nodiscard]] nn::Tensor likeness(const std::vector<std::string>& words,
                                    const std::vector<std::string>& others) const;
  [[nodiscard]] bool is_one_piece(const std::string& word) const;

  const ModelSpec& spec_;
  Config config_;
  Modules modules_;
  std::vector<std::string> action_words_;
  Vocabulary actions_;  // of those words
  Vocabulary seen_words_;
};

}  // namespace terpsi::verve

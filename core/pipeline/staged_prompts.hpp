#pragma once

#include "core/pipeline/dance.hpp"
#include "core/pipeline/staging.hpp"

namespace terpsi {

/// A dance's prompts, as the model's Actor has rehearsed them before the dance is made.
class StagedPrompts {
 public:
  /// `prompts` are in order, in the seconds of `beats`. The model must outlive it.
  StagedPrompts(const Model& model, const std::vector<Prompt>& prompts, const BeatMap& beats,
                const DanceOptions& options, Random random, const Reporter& report);

  /// Asks the dancer for the manners, and to make room for the actions.
  void steer(Conditions& conditions);
  /// The frames that arranging must leave alone. They have no words.
  [[nodiscard]] std::vector<Direction> ranges() const;
  void lay_into(const Arrangement& arrangement) const;

 private:
  const ModelSpec& spec_;
  double strength_;
  Random random_;
  std::vector<std::vector<Slot>> slots_;  // of each prompt
  std::vector<Steer> steers_;
};

}  // namespace terpsi

#pragma once

#include "core/base/json.hpp"

/// The parts of their configurations that models share. A model file stores how it was trained too.
namespace terpsi {

/// The share of phrases that get each treatment.
struct Augmentation {
  double rescaled = 0.5;      ///< Danced a little smaller or larger.
  double calmed = 0.1;        ///< Danced much smaller, for quiet music.
  double resting = 0.025;     ///< Replaced by standing still, for silence.
  double other_arms = 0.15;   ///< Given the arms of another clip of the style.
  double other_music = 0.75;  ///< Laid under another piece, beat to beat.
  double other_style = 0.2;   ///< In another style than the phrase before.
  // These are shares of whole examples, in a corpus with actions.
  double prompted = 0.6;        ///< Have actions laid over them.
  double unaccompanied = 0.15;  ///< Of those, start from standing and have no music.
  double word_noise = 0.3;      ///< Of their texts, gain a stray word; a third as many lose one.
  // Of phrases again.
  double continued = 0;  ///< Go on in the clip of the phrase before, where it has beats left.
  double pulsed = 0;     ///< Retimed to keep the beat more firmly.
  double paused = 0;  ///< Given a freeze of some beats. Only Conditions::accents tell of it, or of the next.
  double struck = 0;  ///< Of beats: sharpened into a hit.
  double bold = 0;    ///< Of phrases from another clip: picked for their turns and changes of level.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Augmentation, rescaled, calmed, resting, other_arms,
                                                other_music, other_style, prompted, unaccompanied, word_noise,
                                                continued, pulsed, paused, struck, bold)

/// The share of scenes of each sort. The last three are shares of those with a span.
struct SceneMix {
  double free = 0.3;      ///< From captions with no span, such as annotators' sentences.
  double layered = 0.14;  ///< With the arms of a second action.
  double chained = 0.06;  ///< Done several times, or followed by a second action.
  double retimed = 0.14;  ///< Slower or faster, and said to be.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SceneMix, free, layered, chained, retimed)

}  // namespace terpsi

namespace terpsi::nn {

/// AdamW with a linear warm-up, a plateau, and a linear decay to nothing over the second half.
struct Schedule {
  int steps = 0;
  int warmup = 0;
  double learning_rate = 0;
  double weight_decay = 0;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Schedule, steps, warmup, learning_rate, weight_decay)

/// These throw, naming the setting, if a value is out of range.
void require_range(std::string_view name, double value, double low, double high);
void require_multiple(std::string_view name, int value, std::string_view part_name, int part);
void require_workable(const std::string& stage, const Schedule& schedule);

}  // namespace terpsi::nn

#include "terpsi/corpus/conditions.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace terpsi {

Eigen::RowVectorXf phrase_cues(const Phrase& phrase, double beat) {
  const double turn = 2 * std::numbers::pi * beat;
  const double left = phrase.beats - beat;
  const bool at_rest = phrase.energy == 0;
  Eigen::RowVectorXd cues(kCueColumns);
  cues << std::cos(turn), std::sin(turn), std::cos(turn / 2), std::sin(turn / 2), std::cos(turn / 4),
      std::sin(turn / 4), std::cos(turn / 8), std::sin(turn / 8), 3 * std::exp(-2 * beat),
      2 * std::exp(-beat / 2), 3 * std::exp(-2 * left), 2 * std::exp(-left / 2), 4 * (phrase.energy - 0.5),
      1.5 * std::log((phrase.energy + 0.1) / 0.6), 4 * (phrase.groove - 0.25), at_rest ? 3.0 : 0.0;
  return cues.cast<float>();
}

float nearness_of_change(std::span<const float> cues) {
  const float after_start = cues[9];
  const float before_end = cues[10];
  const float at_rest = cues[15];
  return at_rest > 0 ? 0 : std::clamp(std::max(after_start - 0.5F, before_end), 0.0F, 1.0F);
}

}  // namespace terpsi

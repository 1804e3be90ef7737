#include "core/plan/choreographer.hpp"

#include <algorithm>
#include <cmath>

#include "core/plan/phrase_ideas.hpp"

namespace terpsi {
namespace {

/// Big shapes and raised hands are preferred, the more so the fuller the section.
double showiness(const Phrase& idea, double intensity) {
  const double size = 0.75 * std::min(trait_of(idea, kSpreadTrait), 2.0F) +
                      0.25 * std::min(trait_of(idea, kHandsUpTrait), 1.5F);
  return std::exp((0.5 + intensity) * size);
}

}  // namespace

void Choreographer::shape(Phrase& phrase, const Style& style, int kind, double intensity, Random& random) {
  constexpr double kFirmGroove = 0.5;
  constexpr float kFullWhirl = 2.7F;
  // Sampling at a low temperature loses some speed, so the range leans upwards.
  if (!temper_) temper_ = std::exp(random.uniform(-0.2, 0.32));
  // Asked for less, the model all but stands, and quiet music should still be danced to.
  constexpr double kLeastEnergy = 0.24;
  phrase.energy = std::hypot(phrase.energy * *temper_, kLeastEnergy);
  const Phrase& motif = motif_for(phrase, style, kind, intensity, random);
  const bool may_lie = has_floor_work(style);
  const Showpiece showpiece = next_showpiece(phrase, may_lie, intensity, random);
  const float lowest = may_lie ? 2 * kFloorLevel : kFloorLevel;
  const double leeway = showpiece == kNoShowpiece ? 0.2 : showpiece == kDrop && may_lie ? 3 : 0.7;
  const auto worth = [&](const Phrase& idea) {
    const float level = trait_of(idea, kLevelTrait);
    const double whirls = smoothstep(1, 2.5, trait_of(idea, kWhirlTrait));
    const std::array<double, kNoShowpiece + 1> fitness = {
        whirls, (1 - whirls) * std::exp(-1.8 * std::max(-3.0F, level)),
        (1 - whirls) * smoothstep(0.4, 1, travel_of(idea)), 1 - whirls};
    return level < lowest
               ? 0
               : showiness(idea, intensity) * likeness(idea, motif, leeway) * (fitness[showpiece] + 1e-3);
  };
  const Phrase& idea = draw_idea(style, phrase.energy, worth, random);

  // Part of the way to the idea's own energy, so that the two do not contradict each other.
  phrase.energy *= std::pow(std::clamp(idea.energy / (phrase.energy + 1e-9), 0.6, 1.6), 0.3);
  // Where no beat can be heard the groove is near 0, and stays so.
  phrase.groove = std::max(phrase.groove, kFirmGroove * std::min(1.0, phrase.groove / 0.1));
  Traits& traits = phrase.traits.emplace(traits_to_ask(idea, phrase.groove));
  // Some styles have no low idea near the motif, and a drop still has to be seen.
  constexpr float kCrouch = -1;
  if (showpiece == kDrop) traits[kLevelTrait] = std::min(traits[kLevelTrait], kCrouch);
  traits[kLevelTrait] = std::max(traits[kLevelTrait], lowest);
  if (showpiece == kTurn) {
    turning_ = turning_ != 0 ? -turning_ : random.chance(0.5) ? 1 : -1;
    phrase.turn = 2 * kPi * turning_;
    traits[kWhirlTrait] = std::max(traits[kWhirlTrait], kFullWhirl);
  }
  choose_mark(phrase, style, motif, idea, random);
}

const Phrase& Choreographer::motif_for(const Phrase& phrase, const Style& style, int kind, double intensity,
                                       Random& random) {
  const Phrase*& motif = motifs_[{kind, phrase.style}];
  // Floor work is a showpiece, and no way to spend a whole section.
  const auto worth = [&](const Phrase& idea) {
    return std::sqrt(showiness(idea, intensity)) *
           (smoothstep(kFloorLevel, -1, trait_of(idea, kLevelTrait)) + 1e-3);
  };
  if (motif == nullptr) motif = &draw_idea(style, phrase.energy, worth, random);
  return *motif;
}

/// A showpiece needs a lively phrase, and grows likelier the longer the last of its kind is ago.
Choreographer::Showpiece Choreographer::next_showpiece(const Phrase& phrase, bool may_lie, double intensity,
                                                       Random& random) {
  const std::array<double, kNoShowpiece> beats_to_certainty = {28, may_lie ? 16.0 : 32.0, 64};
  const double vigour = phrase.beats < 4 ? 0 : smoothstep(0.25, 0.45, phrase.energy) * (0.5 + intensity);
  const auto waited = beats_since_;
  for (int& beats : beats_since_) beats += phrase.beats;
  for (const Showpiece showpiece : {kTurn, kDrop, kTravel}) {
    if (!random.chance(vigour * std::pow(waited[showpiece] / beats_to_certainty[showpiece], 2))) continue;
    beats_since_[showpiece] = 0;
    return showpiece;
  }
  return kNoShowpiece;
}

/// A street dancer keeps near the centre and comes back to it; one whose style travels crosses the stage.
void Choreographer::choose_mark(Phrase& phrase, const Style& style, const Phrase& motif, const Phrase& idea,
                                Random& random) {
  constexpr Index kDirections = 12;
  const double usual = usual_travel(style);
  const double room = std::clamp(std::pow(1.6 * usual + 0.4 * travel_of(motif), 1.4), 0.2, 2.8);  // metres
  const double wished = std::min({2.4, room + 0.9, travel_of(idea) + usual * usual}) *
                        std::min(1.0, phrase.beats / 8.0) * smoothstep(0.1, 0.35, phrase.energy);
  const double way = std::max(wished, std::hypot(place_[0], place_[1]) - room / 2);
  std::vector<std::array<double, 2>> marks;
  std::vector<double> weights;
  for (const double angle : steps(random.uniform(), 2 * kPi / kDirections, kDirections)) {
    const auto [x, z] =
        marks.emplace_back(std::array{place_[0] + way * std::cos(angle), place_[1] + way * std::sin(angle)});
    // The stage is wider than it is deep.
    weights.push_back(1 / (1 + std::pow(std::hypot(x, 1.3 * z) / room, 10)));
  }
  place_ = phrase.mark = marks[random.weighted(weights)];
}

}  // namespace terpsi

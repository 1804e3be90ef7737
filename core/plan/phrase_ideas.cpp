#include "core/plan/phrase_ideas.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {
namespace {

/// The traits before these tell a phrase's shape, and the rest its timing.
constexpr Index kShapeTraits = kBeatCosineTrait;

double bell_curve(double gap, double width) {
  return std::exp(-gap * gap / (2 * width * width));
}

template <typename Figure>
double mean_over(const Style& style, Figure figure) {
  double total = 0;
  for (const Phrase& idea : style.phrases) total += figure(idea);
  return total / static_cast<double>(style.phrases.size());
}

/// A model dances a trait less plainly than it is asked to, so each is moved further from a middling value.
/// The bounds keep that from a dull extreme, such as bars with the feet still or the hands held overhead.
void heighten(Traits& traits) {
  constexpr float kGain = 1.6F;
  struct Range {
    float least, middling, most;
  };
  constexpr std::array<Range, kShapeTraits> kRanges = {{
      {-4, 0.6F, 1.3F},      // level
      {-0.8F, -0.2F, 2},     // hands up
      {-2, 0.25F, 2.2F},     // hand height
      {-1.5F, 1, 3.5F},      // arm reach
      {-1.3F, -0.2F, 3.5F},  // lean
      {-1.3F, 0.3F, 2.2F},   // stance
      {-1.2F, -0.3F, 2.5F},  // footwork
      {0.3F, -0.7F, 3},      // spread
      {-1, -0.3F, 4},        // kick
      {-1.5F, 0, 2.5F},      // novelty
      {-1.5F, 0.3F, 3},      // whirl
  }};
  for (std::size_t trait = 0; trait < kRanges.size(); ++trait) {
    const auto [least, middling, most] = kRanges[trait];
    traits[trait] = std::clamp(middling + kGain * (traits[trait] - middling), least, most);
  }
}

/// Leans the swing of speed towards arriving on the beat, and deepens it as far as `groove` asks.
void swing_with_beat(Traits& traits, double groove) {
  const Eigen::Vector4f arriving(-2, -0.6F, -1.2F, -0.6F);
  auto swing = Eigen::Vector4f::Map(&traits[kBeatCosineTrait]);
  const float depth = std::max(swing.norm(), static_cast<float>(4 * std::sqrt(std::max(0.0, groove))));
  swing = depth * (swing + arriving).normalized();
}

}  // namespace

float trait_of(const Phrase& idea, Trait trait) {
  return idea.traits.value()[trait];
}

double travel_of(const Phrase& idea) {
  return std::hypot(idea.mark[0], idea.mark[1]);
}

double usual_travel(const Style& style) {
  return mean_over(style, travel_of);
}

bool has_floor_work(const Style& style) {
  const auto is_on_floor = [](const Phrase& idea) {
    return trait_of(idea, kLevelTrait) < kFloorLevel ? 1.0 : 0.0;
  };
  return !is_stage_style(style.name) && mean_over(style, is_on_floor) > 0.1;
}

double likeness(const Phrase& one, const Phrase& other, double width) {
  const auto shape = [](const Phrase& idea) { return Curve::Map(idea.traits.value().data(), kShapeTraits); };
  return bell_curve((shape(one) - shape(other)).norm() / std::sqrt(double{kShapeTraits}), width);
}

const Phrase& draw_idea(const Style& style, double energy, const std::function<double(const Phrase&)>& worth,
                        Random& random) {
  std::vector<double> weights(style.phrases.size());
  std::ranges::transform(style.phrases, weights.begin(), [&](const Phrase& idea) {
    return (bell_curve(std::log((idea.energy + 0.05) / (energy + 0.05)), 0.45) + 1e-9) * worth(idea);
  });
  return style.phrases[random.weighted(weights)];
}

Traits traits_to_ask(const Phrase& idea, double groove) {
  Traits traits = idea.traits.value();
  heighten(traits);
  swing_with_beat(traits, groove);
  return traits;
}

}  // namespace terpsi

#pragma once

#include <functional>

#include "core/base/random.hpp"
#include "core/plan/styles.hpp"

/// An *idea* is one of Style::phrases: the figures of two bars that somebody really danced.
namespace terpsi {

/// Below this level a dancer is on the floor, and no longer in a crouch.
inline constexpr float kFloorLevel = -2;

float trait_of(const Phrase& idea, Trait trait);
/// In metres, from its start to its end.
double travel_of(const Phrase& idea);
double usual_travel(const Style& style);

/// The model does floor work well only in a street style that has much of it.
bool has_floor_work(const Style& style);

/// 1 for ideas of the same shape, falling to 0.6 where their traits are `width` apart on average.
double likeness(const Phrase& one, const Phrase& other, double width);

/// One of the style's ideas, in proportion to its `worth` and to how near it is to `energy`.
const Phrase& draw_idea(const Style& style, double energy, const std::function<double(const Phrase&)>& worth,
                        Random& random);

/// The traits to ask of a model, for it to dance like `idea` and to keep time as firmly as `groove` says.
Traits traits_to_ask(const Phrase& idea, double groove);

}  // namespace terpsi

#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "core/base/random.hpp"
#include "core/motion/editing/action_kinds.hpp"

namespace terpsi {

struct Sampling;

/// What an Actor makes of a text before it moves.
struct ActionSketch {
  /// For each Span: its chance, and how long the action would take. That of an ongoing one means nothing.
  std::array<double, kSpanNames.size()> chances{}, seconds{};
  bool leaves_legs_free = false;

  [[nodiscard]] double chance_of(Span span) const { return chances[static_cast<std::size_t>(span)]; }
  [[nodiscard]] double seconds_for(Span span) const { return seconds[static_cast<std::size_t>(span)]; }
};

struct ActionOrder {
  std::string text;
  Span span = Span::kFree;
  double seconds = 4;   ///< It is rounded to quarters.
  double strength = 1;  ///< Scales the guidance towards the text.
};

/// How near a text is to what an Actor learnt from.
struct Familiarity {
  std::vector<std::string> strange_words;       ///< Those that training had nothing like.
  std::map<std::string, std::string> misspelt;  ///< Words that are taken for others.
  bool looks_english = true;
  bool is_far = false;                       ///< It has new words, and none that is like those of an action.
  bool is_cut_short = false;                 ///< It is longer than the actor reads.
  std::vector<std::string> nearest_actions;  ///< The ModelSpec::actions that are most like it, best first.
};

/// The part of a model that turns an English sentence into motion, in real time and with no music.
class Actor {
 public:
  virtual ~Actor() = default;

  [[nodiscard]] virtual ActionSketch sketch(const std::string& text) const = 0;
  /// It starts at the origin, facing front, in whatever pose the action starts with.
  [[nodiscard]] virtual Motion perform(const ActionOrder& order, const Sampling& sampling,
                                       Random& random) const = 0;
  [[nodiscard]] virtual Familiarity familiarity_with(const std::string& text) const = 0;
};

}  // namespace terpsi

#pragma once

#include "core/models/actor.hpp"
#include "core/models/model.hpp"
#include "core/plan/steering.hpp"
#include "core/text/script.hpp"

/// From a sentence to timed motions by a model's Actor.
namespace terpsi {

/// One go at a deed. Times are seconds, as the beats count them.
struct Take {
  Motion motion;     ///< It starts at the origin, facing front. Past its ends, it stands in their poses.
  double start = 0;  ///< Of its first frame.
  double from = 0;   ///< It is seen in full between these two.
  double to = 0;
  bool leaves_legs_free = false;
  bool is_added = false;  ///< It only adds an arm, or two, to the take before it.
  float leg_share =
      1;           ///< If below 1, the trunk and legs go only so far towards it, and the arms not at all.
  float turn = 0;  ///< Radians of yaw() that the dancer stays turned by afterwards.
};

/// The time that one step of a script gets.
struct Slot {
  double from = 0;
  double to = 0;
  Manner manner;
  std::vector<Take> takes;  ///< Each is laid over those before it.
};

/// What all the steps of one prompt share.
struct Rehearsal {
  const Model& model;  ///< It has an actor.
  const Sampling& sampling;
  double strength = 1;
  /// If there is music, repeats land on these, and words about the dance itself go to Slot::manner.
  const BeatMap* beats = nullptr;
};

/// As `actor` understands its deeds.
Script read_script(const Actor& actor, const std::string& sentence);

/// Shares out the seconds `from` to `to`. If the script needs more, the last slot ends later.
std::vector<Slot> rehearse(const Script& script, double from, double to, const Rehearsal& rehearsal,
                           Random& random);

}  // namespace terpsi

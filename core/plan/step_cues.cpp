#include "core/plan/step_cues.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {
namespace {

constexpr Index kGrooveCue = 14;
constexpr Index kGoalColumns = 8;
constexpr Index kSwingColumns = 5;  // the step's end is one of them
/// Holds and hits are told by quarters of a step, from half a step before it to the end of the next.
constexpr Index kAccentSlots = 10;

RowVector goal_cues(const Bearing& bearing, const Bearing& goal, double steps_left) {
  const float turn = std::clamp(goal.heading - bearing.heading, -10.0F, 10.0F);
  const Vec3 way = (yaw(-bearing.heading) * (goal.place - bearing.place)).cwiseMax(-2).cwiseMin(2);
  const auto haste = static_cast<float>(3 / (steps_left + 1));
  RowVector cues(kGoalColumns);
  cues << 1, 0.6F * turn, 1.5F * std::tanh(turn), haste * turn, 2.5F * way.x(), 2.5F * way.z(),
      4 * haste * way.x(), 4 * haste * way.z();
  return cues;
}

RowVector accent_cues(const Conditions& conditions, Index first, Index frames, const StepWishes& wishes) {
  RowVector cues = RowVector::Zero(2 * kAccentSlots + 2);
  const Matrix& accents = conditions.accents;
  const auto size = static_cast<float>(frames);
  for (Index frame = std::max<Index>(0, first - frames / 2);
       frame < std::min(accents.rows(), first + 2 * frames); ++frame) {
    if (direction_at(conditions, frame) != nullptr) continue;
    const Index slot = std::clamp(4 * (frame - first + frames / 2) / frames, Index{0}, kAccentSlots - 1);
    cues[slot] += 8 * accents(frame, kHoldAccent) / size;
    if (wishes.has_rhythm) cues[kAccentSlots + slot] += 2 * accents(frame, kHitAccent);
    if (wishes.has_rhythm && frame >= first)
      cues[2 * kAccentSlots + (frame - first) / frames] += 5 * accents(frame, kSurgeAccent) / size;
  }
  return cues;
}

/// The swing of speed that the traits ask for, at each quarter of the step.
RowVector swing_cues(const Conditions& conditions, Index first, Index frames, const Traits& traits) {
  RowVector cues(kSwingColumns);
  for (Index quarter = 0; quarter < kSwingColumns; ++quarter) {
    const auto phase = conditions.cues.row(std::min(first + quarter * frames / 4, conditions.frames() - 1));
    const std::complex once(phase[kOnBeatCue], phase[kOnBeatCue + 1]);
    const std::complex twice = once * once;
    cues[quarter] = traits[kBeatCosineTrait] * once.real() + traits[kBeatSineTrait] * once.imag() +
                    traits[kHalfBeatCosineTrait] * twice.real() + traits[kHalfBeatSineTrait] * twice.imag();
  }
  return cues;
}

}  // namespace

const PhraseSpan* undirected_phrase_at(const Conditions& conditions, Index frame) {
  const auto span = std::ranges::upper_bound(conditions.phrases, frame, {}, &PhraseSpan::end);
  if (span == conditions.phrases.end() || span->first > frame) return nullptr;
  const auto direction = std::ranges::upper_bound(conditions.directions, span->first, {}, &Direction::end);
  return direction != conditions.directions.end() && direction->first < span->end ? nullptr : &*span;
}

RowVector step_cues(const Conditions& conditions, Index first, Index frames, const Bearing& bearing,
                    const StepWishes& wishes) {
  const Index middle = std::min(first + frames / 2, conditions.frames() - 1);
  RowVector phrase = conditions.cues.row(middle);
  if (!wishes.has_rhythm) phrase[kGrooveCue] = 0;
  RowVector traits = RowVector::Zero(kTraitCount + kSwingColumns + 1);
  if (wishes.traits) {
    traits << RowVector::Map(wishes.traits->data(), kTraitCount),
        swing_cues(conditions, first, frames, *wishes.traits), 1;
  }
  RowVector goal = RowVector::Zero(kGoalColumns);
  if (const PhraseSpan* span = undirected_phrase_at(conditions, middle); span != nullptr && wishes.goal)
    goal = goal_cues(bearing, *wishes.goal,
                     static_cast<double>(span->end - first) / static_cast<double>(frames));
  RowVector cues(kStepCueColumns);
  cues << phrase, wishes.has_rhythm ? 1.0F : 0.0F, traits, goal,
      accent_cues(conditions, first, frames, wishes);
  return cues;
}

}  // namespace terpsi

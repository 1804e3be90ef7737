#include "terpsi/corpus/step_cues.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {
namespace {

constexpr long kGrooveCue = 14;
constexpr long kGoalColumns = 8;
constexpr long kSwingColumns = 5;  // the step's end is one of them
/// Holds and hits are told by quarters of a step, from half a step before it to the end of the next.
constexpr long kAccentSlots = 10;

RowVector goal_cues(const Bearing& bearing, const Bearing& goal, double steps_left) {
  const float turn = std::clamp(goal.heading - bearing.heading, -10.0F, 10.0F);
  const Vec3 way = (yaw(-bearing.heading) * (goal.place - bearing.place)).cwiseMax(-2).cwiseMin(2);
  const auto haste = static_cast<float>(3 / (steps_left + 1));
  RowVector cues(kGoalColumns);
  cues << 1, 0.6F * turn, 1.5F * std::tanh(turn), haste * turn, 2.5F * way.x(), 2.5F * way.z(),
      4 * haste * way.x(), 4 * haste * way.z();
  return cues;
}

RowVector accent_cues(const Conditions& conditions, long first, long frames, const StepWishes& wishes) {
  RowVector cues = RowVector::Zero(2 * kAccentSlots + 2);
  const Matrix& accents = conditions.accents;
  const auto size = static_cast<float>(frames);
  for (long frame = std::max(0L, first - frames / 2); frame < std::min(accents.rows(), first + 2 * frames);
       ++frame) {
    if (direction_at(conditions, frame) != nullptr) continue;
    const long slot = std::clamp(4 * (frame - first + frames / 2) / frames, 0L, kAccentSlots - 1);
    cues[slot] += 8 * accents(frame, kHoldAccent) / size;
    if (wishes.has_rhythm) cues[kAccentSlots + slot] += 2 * accents(frame, kHitAccent);
    if (wishes.has_rhythm && frame >= first)
      cues[2 * kAccentSlots + (frame - first) / frames] += 5 * accents(frame, kSurgeAccent) / size;
  }
  return cues;
}

/// The swing of speed that the traits ask for, at each quarter of the step.
RowVector swing_cues(const Conditions& conditions, long first, long frames, const Traits& traits) {
  RowVector cues(kSwingColumns);
  for (long quarter = 0; quarter < kSwingColumns; ++quarter) {
    const auto phase = conditions.cues.row(std::min(first + quarter * frames / 4, conditions.frames() - 1));
    const std::complex once(phase[kOnBeatCue], phase[kOnBeatCue + 1]);
    const std::complex twice = once * once;
    cues[quarter] = traits[kBeatCosineTrait] * once.real() + traits[kBeatSineTrait] * once.imag() +
                    traits[kHalfBeatCosineTrait] * twice.real() + traits[kHalfBeatSineTrait] * twice.imag();
  }
  return cues;
}

/// Near enough to normal for noise, and with no far tails.
float bell(Random& random) {
  return static_cast<float>(2 * (random.uniform() + random.uniform() + random.uniform()) - 3);
}

/// Figures are blurred, or they would name the clip and the model would learn it by them.
StepWishes wishes_met_by(const Motion& motion, const PhraseSpan& span, const std::optional<Bearing>& arrival,
                         const LessonOptions& options, Random& random) {
  StepWishes wishes;
  const double frames_per_beat = static_cast<double>(span.end - span.first) / span.phrase.beats;
  const long first = std::max(0L, span.first);
  const long end = std::min(motion.frames(), span.end);
  if (static_cast<double>(end - first) >= std::max(2.0, 2 * frames_per_beat) && span.phrase.energy > 0 &&
      !random.chance(options.dropout)) {
    wishes.traits = measure_traits({motion.fps, {motion.poses.begin() + first, motion.poses.begin() + end}},
                                   frames_per_beat);
    for (float& trait : *wishes.traits) trait += static_cast<float>(options.blur) * bell(random);
  }
  if (arrival && span.phrase.energy > 0 && !random.chance(options.dropout)) {
    wishes.goal = {arrival->heading + 0.3F * bell(random),
                   arrival->place + 0.12F * Vec3{bell(random), 0, bell(random)}};
  }
  return wishes;
}

/// Codes the example step by step, and returns the bearing before each step and after the last.
std::vector<Bearing> follow(const StepCodec& codec, const Matrix& tracks, StepLesson& lesson,
                            Random& random) {
  const long frames = codec.frames();
  const long count = tracks.rows() / frames - 1;
  lesson.history.resize(count, StepTrail::history_columns(codec));
  lesson.echoes.resize(count * StepTrail::kEchoes, codec.code_width());
  lesson.codes.resize(count, codec.code_width());
  lesson.poses.resize(count, codec.tracks());
  const RowVector usual = codec.slots.col(1);
  StepTrail trail(codec, tracks.topRows(frames));
  std::vector<Bearing> bearings = {trail.bearing()};
  for (long step = 0; step < count; ++step) {
    lesson.history.row(step) = trail.history();
    lesson.echoes.middleRows(step * StepTrail::kEchoes, StepTrail::kEchoes) = trail.echoes();
    lesson.poses.row(step) = tracks.row((step + 2) * frames - 1);
    RowVector code = lesson.codes.row(step) = trail.code_for(tracks.middleRows((step + 1) * frames, frames));
    // In proportion to the step, so that a hold stays still.
    const float slip = lesson.slip * std::min(1.5F, code.norm() / (usual.norm() + 1e-9F));
    for (long slot = 0; slip > 0 && slot < code.size(); ++slot)
      code[slot] += slip * usual[slot] * bell(random);
    trail.advance(code);
    bearings.push_back(trail.bearing());
  }
  return bearings;
}

}  // namespace

const Direction* direction_at(const Conditions& conditions, long frame) {
  const auto found = std::ranges::upper_bound(conditions.directions, frame, {}, &Direction::end);
  return found != conditions.directions.end() && found->first <= frame ? &*found : nullptr;
}

const PhraseSpan* undirected_phrase_at(const Conditions& conditions, long frame) {
  const auto span = std::ranges::upper_bound(conditions.phrases, frame, {}, &PhraseSpan::end);
  if (span == conditions.phrases.end() || span->first > frame) return nullptr;
  const auto direction = std::ranges::upper_bound(conditions.directions, span->first, {}, &Direction::end);
  return direction != conditions.directions.end() && direction->first < span->end ? nullptr : &*span;
}

RowVector step_cues(const Conditions& conditions, long first, long frames, const Bearing& bearing,
                    const StepWishes& wishes) {
  const long middle = std::min(first + frames / 2, conditions.frames() - 1);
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

StepLesson lesson_from(const StepCodec& codec, const Example& example, const LessonOptions& options,
                       Random& random) {
  const Conditions& conditions = example.conditions;
  const long frames = codec.frames();
  StepLesson lesson;
  lesson.slip = static_cast<float>(options.slip * std::pow(random.uniform(), 2));
  const auto bearings = follow(codec, codec.tracks_of(example.motion), lesson, random);
  lesson.cues.resize(lesson.codes.rows(), kStepCueColumns);
  const PhraseSpan* phrase = nullptr;
  StepWishes wishes;
  for (long step = 0; step < lesson.codes.rows(); ++step) {
    const long first = (step + 1) * frames;
    const PhraseSpan* span = undirected_phrase_at(conditions, first + frames / 2);
    if (span != std::exchange(phrase, span)) {
      const long arrival = span != nullptr ? (span->end + frames / 2) / frames - 1 : 0;
      const auto goal = arrival < std::ssize(bearings) ? std::optional(bearings[arrival]) : std::nullopt;
      wishes = span != nullptr ? wishes_met_by(example.motion, *span, goal, options, random) : StepWishes();
    }
    // Guidance sets a step beside one that is told next to nothing, so that is learnt too.
    const bool is_plain = random.chance(options.dropout);
    lesson.cues.row(step) =
        step_cues(conditions, first, frames, bearings[step], is_plain ? wishes.plain() : wishes);
    lesson.styles.push_back(is_plain ? -1 : conditions.styles[first + frames / 2]);
  }
  return lesson;
}

Motion through_steps(const StepCodec& codec, const Motion& motion) {
  const Matrix tracks = codec.tracks_of(motion);
  StepTrail trail(codec, tracks.topRows(codec.frames()));
  for (long first = codec.frames(); first + codec.frames() <= tracks.rows(); first += codec.frames())
    trail.advance(trail.code_for(tracks.middleRows(first, codec.frames())));
  return codec.motion_of(trail.tracks(), motion.fps);
}

}  // namespace terpsi

#include "research/corpus/step_lessons.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {

namespace {

/// Near enough to normal for noise, and with no far tails.
float bell(Random& random) {
  return static_cast<float>(2 * (random.uniform() + random.uniform() + random.uniform()) - 3);
}

/// Figures are blurred, or they would name the clip and the model would learn it by them.
StepWishes wishes_met_by(const Motion& motion, const PhraseSpan& span, const std::optional<Bearing>& arrival,
                         const LessonOptions& options, Random& random) {
  StepWishes wishes;
  const double frames_per_beat = static_cast<double>(span.end - span.first) / span.phrase.beats;
  const Index first = std::max<Index>(0, span.first);
  const Index end = std::min(motion.frames(), span.end);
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
  const Index frames = codec.frames();
  const Index count = tracks.rows() / frames - 1;
  lesson.history.resize(count, StepTrail::history_columns(codec));
  lesson.echoes.resize(count * StepTrail::kEchoes, codec.code_width());
  lesson.codes.resize(count, codec.code_width());
  lesson.poses.resize(count, codec.tracks());
  const RowVector usual = codec.slots.col(1);
  StepTrail trail(codec, tracks.topRows(frames));
  std::vector<Bearing> bearings = {trail.bearing()};
  for (Index step = 0; step < count; ++step) {
    lesson.history.row(step) = trail.history();
    lesson.echoes.middleRows(step * StepTrail::kEchoes, StepTrail::kEchoes) = trail.echoes();
    lesson.poses.row(step) = tracks.row((step + 2) * frames - 1);
    RowVector code = lesson.codes.row(step) = trail.code_for(tracks.middleRows((step + 1) * frames, frames));
    // In proportion to the step, so that a hold stays still.
    const float slip = lesson.slip * std::min(1.5F, code.norm() / (usual.norm() + 1e-9F));
    for (Index slot = 0; slip > 0 && slot < code.size(); ++slot)
      code[slot] += slip * usual[slot] * bell(random);
    trail.advance(code);
    bearings.push_back(trail.bearing());
  }
  return bearings;
}

}  // namespace

StepLesson lesson_from(const StepCodec& codec, const Example& example, const LessonOptions& options,
                       Random& random) {
  const Conditions& conditions = example.conditions;
  const Index frames = codec.frames();
  StepLesson lesson;
  lesson.slip = static_cast<float>(options.slip * std::pow(random.uniform(), 2));
  const auto bearings = follow(codec, codec.tracks_of(example.motion), lesson, random);
  lesson.cues.resize(lesson.codes.rows(), kStepCueColumns);
  const PhraseSpan* phrase = nullptr;
  StepWishes wishes;
  for (Index step = 0; step < lesson.codes.rows(); ++step) {
    const Index first = (step + 1) * frames;
    const PhraseSpan* span = undirected_phrase_at(conditions, first + frames / 2);
    if (span != std::exchange(phrase, span)) {
      const Index arrival = span != nullptr ? (span->end + frames / 2) / frames - 1 : 0;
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
  for (Index first = codec.frames(); first + codec.frames() <= tracks.rows(); first += codec.frames())
    trail.advance(trail.code_for(tracks.middleRows(first, codec.frames())));
  return codec.motion_of(trail.tracks(), motion.fps);
}

}  // namespace terpsi

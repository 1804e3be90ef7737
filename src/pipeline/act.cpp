#include <algorithm>
#include <cmath>

#include "steps.hpp"
#include "terpsi/base/limits.hpp"
#include "terpsi/base/text.hpp"

#include "terpsi/pipeline/directing.hpp"

namespace terpsi {
namespace {

constexpr double kSecondsPerStep = 4;

/// A speaker gestures without words too, so a text that the model cannot read is only warned of.
std::vector<ReadPrompt> speakers_prompts(const Model& model, const std::string& text,
                                         const Reporter& report) {
  if (trim(text).empty()) return {};
  try {
    return read_prompts(model, {{0, kSecondsPerStep, text}}, report);
  } catch (const Error& error) {
    report(fmt::format("warning: the text is left out: {}", error.what()));
    return {};
  }
}

}  // namespace

Performance act(const Model& model, const std::string& text, const MotionOptions& options,
                const Reporter& report) {
  const bool speaks = !options.speech.empty();
  require_takes(model, speaks ? "speech" : "text");
  require_frame_rate(options.fps);
  require_workable(options.sampling);
  const ModelSpec& spec = model.spec();
  auto texts = speaks ? speakers_prompts(model, text, report)
                      : read_prompts(model, {{0, kSecondsPerStep, text}}, report);
  const Song speech = speaks ? heard_by(spec, options.speech, options.features, {}, report) : Song();
  const double duration =
      speaks ? std::min(options.duration.value_or(speech.seconds), speech.seconds)
             : options.duration.value_or(kSecondsPerStep * static_cast<double>(texts[0].steps.size()));
  if (!(duration > 0 && duration <= limits::kSeconds))
    throw Error("the duration must be above 0 and at most 2 hours");
  if (options.duration.value_or(0) > duration + 0.1)
    report(fmt::format("warning: the speech ends after {:.2f} s", duration));
  std::vector<Prompt> prompts;
  for (ReadPrompt& read : texts) {
    read.prompt.to = duration;
    prompts.push_back(read.prompt);
  }

  const BeatGrid grid{BeatMap::steady(120), {}};
  const long frames = std::lround(spec.clock.frame_at(duration + 1, grid.map));
  Conditions conditions = speaks
                              ? without_beat(onto_clock(standardised(speech.features), speech.feature_fps(),
                                                        grid.map, spec.clock, frames),
                                             find_style(names_of(spec.styles), kSpeechStyle))
                              : silence(spec, frames);
  conditions.directions = directions_for(texts, grid, spec.clock, 1);
  for (Direction& direction : conditions.directions) direction.has_ramps = false;
  Random random(options.seed);
  Performance performance{finished(model.dance(conditions, options.sampling, random), grid.map, spec.clock,
                                   {0, duration, options.fps, options.raw}, prompts),
                          fmt::format("{}, seed {}", spec.name, options.seed),
                          {},
                          options.speech};
  if (!prompts.empty()) performance.subtitles.push_back({0, duration, excerpt(text)});
  return performance;
}

}  // namespace terpsi

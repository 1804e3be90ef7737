#include "casting.hpp"

#include <algorithm>

#include "steps.hpp"
#include "terpsi/pipeline/directing.hpp"

namespace terpsi {

void cast_actor(const Arrangement& arrangement, const Song& song, const std::vector<Prompt>& prompts,
                const DanceOptions& options, Random& random) {
  // It need not dance on for long after the last prompt.
  constexpr double kSecondsAfter = 4;
  const auto actor = load_model(options.actor);
  const ModelSpec& spec = actor->spec();
  require_heard_for(spec, song);
  if (spec.clock != arrangement.clock) throw Error("{} is on another clock than the dancer", spec.name);
  const BeatGrid grid = beat_grid(song.rhythm.beats, options.start, prompts.back().to + kSecondsAfter);
  std::optional<int> style;
  if (!options.style.empty()) style = find_style(names_of(spec.styles), options.style);
  Conditions conditions =
      conditions_for(song, grid, plan_phrases(song.rhythm, grid, spec.styles, style, random), spec.clock);
  const auto directions = directions_for(read_prompts(*actor, prompts, report_nothing), grid, spec.clock,
                                         options.prompt_strength);
  if (options.fusion == Fusion::kSlerp) {
    for (const Direction& direction : directions)
      splice(arrangement.dance, *actor, direction, options.sampling, random);
    return;
  }
  conditions.directions = directions;
  lay_in_directed(arrangement, actor->dance(conditions, options.sampling, random));
}

}  // namespace terpsi

#include "terpsi/pipeline/dance.hpp"

#include <algorithm>
#include <cmath>

#include "terpsi/base/limits.hpp"
#include "terpsi/base/text.hpp"
#include "terpsi/corpus/styles.hpp"
#include "terpsi/motion/cleanup.hpp"
#include "terpsi/pipeline/directing.hpp"
#include "terpsi/pipeline/phrasing.hpp"

namespace terpsi {
namespace {

void check_rendering(const Model& model, double fps, const Sampling& sampling) {
  if (std::ranges::count(model.abilities().makes, "motion") == 0)
    throw Error("{} makes no motion", model.spec().name);
  if (!(fps >= 1 && fps <= 240)) throw Error("the frame rate must be between 1 and 240, not {}", fps);
  if (!(sampling.temperature.value_or(1) > 0)) throw Error("the temperature must be above 0");
}

/// The options in a model's own terms.
struct Wishes {
  std::optional<int> style;
  std::vector<ReadPrompt> prompts;
};

/// Checks all that can be checked without the song.
Wishes wishes_of(const Model& model, const DanceOptions& options, const Reporter& report) {
  check_rendering(model, options.fps, options.sampling);
  if (!(options.start >= 0) || !(options.duration.value_or(1) > 0))
    throw Error("the start must be 0 or later, and the duration above 0");
  if (!(options.prompt_strength >= 0 && options.prompt_strength <= 1))
    throw Error("the prompt strength must be between 0 and 1, not {}", options.prompt_strength);
  Wishes wishes{{}, read_prompts(model, options.prompts, report)};
  if (!options.style.empty()) wishes.style = find_style(names_of(model.spec().styles), options.style);
  return wishes;
}

/// The prompts, cut to the stretch that is danced.
std::vector<ReadPrompt> within(std::vector<ReadPrompt> prompts, const Song& song, double start, double end,
                               const Reporter& report) {
  constexpr double kShortestSeconds = 2;
  for (auto& [prompt, texts] : prompts) {
    const std::string name = quote_prompt(prompt);
    if (prompt.from >= song.seconds)
      throw Error("the prompt {} lies past the song's end at {:.2f} s", name, song.seconds);
    if (prompt.from >= end || prompt.to <= start) {
      report(
          fmt::format("warning: the prompt {} is left out: its times are the song's, and the dance is from "
                      "{:g} to {:g} s",
                      name, start, end));
    } else if (prompt.to > song.seconds + 0.1) {
      report(fmt::format("warning: the prompt {} runs past the song's end, and stops at {:.2f} s", name,
                         song.seconds));
    } else if (prompt.to - prompt.from < kShortestSeconds * static_cast<double>(texts.size())) {
      report(fmt::format("warning: the prompt {} is short; an action needs about 3 s with its way in and out",
                         name));
    }
    prompt.from = std::max(prompt.from, start);
    prompt.to = std::min(prompt.to, end);
  }
  std::erase_if(prompts, [](const ReadPrompt& read) { return read.prompt.to <= read.prompt.from; });
  return prompts;
}

double duration_of(const Song& song, const DanceOptions& options, const Reporter& report) {
  // Too few beats fit into a few seconds to tell their tempo by, so a bar is never taken as less than at 140
  // BPM.
  const double bar = 4 * 60 / std::clamp(song.rhythm.beats.bpm(), 70.0, 140.0);
  if (song.seconds < bar)
    throw Error("at {:.2f} s it is too short to dance to: shorter than a bar ({:.1f} s)", song.seconds, bar);
  const double left = song.seconds - options.start;
  if (left <= 0) throw Error("the start, {} s, is past its end at {:.2f} s", options.start, song.seconds);
  if (options.duration.value_or(0) > left + 0.1)
    report(fmt::format("warning: the song ends after {:.2f} s of the dance", left));
  return std::min(options.duration.value_or(left), left);
}

std::string title_of(const Model& model, const std::vector<Phrase>& phrases, double bpm, std::uint64_t seed) {
  std::vector<std::string> styles;
  for (const Phrase& phrase : phrases) {
    const std::string& style = model.spec().styles[phrase.style].name;
    if (phrase.energy > 0 && std::ranges::count(styles, style) == 0) styles.push_back(style);
  }
  if (styles.empty()) styles.emplace_back("at rest");
  return fmt::format("{}, seed {}, {:.1f} BPM: {}", model.spec().name, seed, bpm, fmt::join(styles, ", "));
}

/// Takes a model's output off its clock, and cleans it. A prompted dancer may leave the stage.
Motion finished(const Motion& on_clock, const BeatMap& beats, Clock clock, double duration,
                const DanceOptions& options) {
  // Foot contacts cannot be told at low frame rates.
  const double fps = options.fps < 24 ? 30 : options.fps;
  Motion motion = off_clock(on_clock, beats, clock, options.start, duration, fps);
  const Vec3 opening = horizontal(motion.poses.front().root);
  Curve freedom = Curve::Zero(motion.frames());
  for (long frame = 0; frame < motion.frames(); ++frame) {
    motion.poses[frame].root -= opening;
    const double time = options.start + static_cast<double>(frame) / fps;
    for (const Prompt& prompt : options.prompts) {
      const double outside = std::max(prompt.from - time, time - prompt.to);
      freedom[frame] = std::max(freedom[frame], static_cast<float>(1 - smoothstep(0.5, 2.5, outside)));
    }
  }
  if (!options.raw) clean_up_roaming(motion, freedom);
  return fps == options.fps ? motion : resampled(motion, options.fps);
}

Performance perform(const Model& model, const Song& song, DanceOptions options, const Wishes& wishes,
                    const Reporter& report) {
  const ModelSpec& spec = model.spec();
  if (song.feature_set != spec.music_features)
    throw Error("the model needs the song analysed with the features {}", name_of(spec.music_features));
  const double duration = duration_of(song, options, report);
  auto prompts = within(wishes.prompts, song, options.start, options.start + duration, report);
  if (options.prompt_strength == 0) prompts.clear();
  options.prompts.clear();
  for (const ReadPrompt& read : prompts) options.prompts.push_back(read.prompt);
  const Beats& beats = song.rhythm.beats;
  if (beats.times.empty()) report("warning: the song is silent, so the dancer stands at rest");
  const BeatGrid grid = beat_grid(beats, options.start, options.start + duration);

  // The tempo joins the seed, or every song would open with the same step.
  Random random(options.seed, std::lround(beats.bpm()));
  const auto phrases = plan_phrases(song.rhythm, grid, spec.styles, wishes.style, random);
  Conditions conditions = conditions_for(song, grid, phrases, spec.clock);
  auto directions = directions_for(prompts, grid, spec.clock, options.prompt_strength);
  if (options.fusion == Fusion::kLate) conditions.directions = std::exchange(directions, {});
  Motion on_clock = model.dance(conditions, options.sampling, random);
  for (const Direction& direction : directions) splice(on_clock, model, direction, options.sampling, random);

  Performance performance{finished(on_clock, grid.map, spec.clock, duration, options),
                          title_of(model, phrases, beats.bpm(), options.seed),
                          beats,
                          {},
                          options.start};
  for (double& time : performance.beats.times) time -= options.start;
  for (const Prompt& prompt : options.prompts)
    performance.subtitles.push_back(
        {prompt.from - options.start, prompt.to - options.start, excerpt(prompt.text)});
  return performance;
}

}  // namespace

Performance dance(const Model& model, const Song& song, const DanceOptions& options, const Reporter& report) {
  return perform(model, song, options, wishes_of(model, options, report), report);
}

Performance dance(const Model& model, const Path& song_file, const DanceOptions& options,
                  const Reporter& report) {
  const Wishes wishes = wishes_of(model, options, report);
  const Song song = analyze(song_file, options.hints, report, model.spec().music_features);
  Performance performance =
      about_file(song_file, [&] { return perform(model, song, options, wishes, report); });
  performance.song = song_file;
  performance.title = fmt::format("{} ({})", song_file.filename().string(), performance.title);
  return performance;
}

Performance act(const Model& model, const std::string& text, const MotionOptions& options,
                const Reporter& report) {
  constexpr double kSecondsPerStep = 4;
  check_rendering(model, options.fps, options.sampling);
  const ModelSpec& spec = model.spec();
  auto prompts = read_prompts(model, {{0, kSecondsPerStep, text}}, report);
  const double duration =
      options.duration.value_or(kSecondsPerStep * static_cast<double>(prompts[0].steps.size()));
  if (!(duration > 0 && duration <= limits::kSeconds))
    throw Error("the duration must be above 0 and at most 2 hours");
  prompts[0].prompt.to = duration;

  const BeatGrid grid{BeatMap::steady(120), {}};
  Conditions conditions = silence(spec, std::lround(spec.clock.frame_at(duration + 1, grid.map)));
  conditions.directions = directions_for(prompts, grid, spec.clock, 1);
  for (Direction& direction : conditions.directions) direction.has_ramps = false;
  Random random(options.seed);
  return {finished(model.dance(conditions, options.sampling, random), grid.map, spec.clock, duration,
                   {.fps = options.fps, .raw = options.raw, .prompts = {prompts[0].prompt}}),
          fmt::format("{}, seed {}", spec.name, options.seed),
          {},
          {},
          0,
          {{0, duration, excerpt(text)}}};
}

}  // namespace terpsi

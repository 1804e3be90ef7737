#include "terpsi/pipeline/dance.hpp"

#include <algorithm>
#include <cmath>

#include "terpsi/base/text.hpp"
#include "terpsi/corpus/styles.hpp"
#include "terpsi/motion/cleanup.hpp"
#include "terpsi/pipeline/phrasing.hpp"

namespace terpsi {
namespace {

/// Checks all that can be checked without the song, and returns the style's index if one is asked for.
std::optional<int> checked_style(const Model& model, const DanceOptions& options) {
  if (!(options.fps >= 1 && options.fps <= 240))
    throw Error("the frame rate must be between 1 and 240, not {}", options.fps);
  if (!(options.start >= 0) || !(options.duration.value_or(1) > 0))
    throw Error("the start must be 0 or later, and the duration above 0");
  if (!(options.sampling.temperature.value_or(1) > 0)) throw Error("the temperature must be above 0");
  if (options.style.empty()) return std::nullopt;
  return find_style(names_of(model.spec().styles), options.style);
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

}  // namespace

Performance dance(const Model& model, const Song& song, const DanceOptions& options, const Reporter& report) {
  const auto style = checked_style(model, options);
  const double duration = duration_of(song, options, report);
  const Beats& beats = song.rhythm.beats;
  if (beats.times.empty()) report("warning: the song is silent, so the dancer stands at rest");
  const BeatGrid grid = beat_grid(beats, options.start, options.start + duration);

  // The tempo joins the seed, or every song would open with the same step.
  Random random(options.seed, std::lround(beats.bpm()));
  const auto phrases = plan_phrases(song.rhythm, grid, model.spec().styles, style, random);
  const Clock clock = model.spec().clock;
  const Motion on_clock = model.dance(conditions_for(song, grid, phrases, clock), options.sampling, random);

  // Foot contacts cannot be told at low frame rates.
  const double working_fps = options.fps < 24 ? 30 : options.fps;
  Performance performance{off_clock(on_clock, grid.map, clock, options.start, duration, working_fps),
                          title_of(model, phrases, beats.bpm(), options.seed),
                          beats,
                          {},
                          options.start};
  Motion& motion = performance.motion;
  const Vec3 opening(motion.poses.front().root.x(), 0, motion.poses.front().root.z());
  for (Pose& pose : motion.poses) pose.root -= opening;
  if (!options.raw) clean_up(motion);
  if (working_fps != options.fps) motion = resampled(motion, options.fps);
  for (double& time : performance.beats.times) time -= options.start;
  return performance;
}

Performance dance(const Model& model, const Path& song_file, const DanceOptions& options,
                  const Reporter& report) {
  checked_style(model, options);
  const Song song = analyze(song_file, options.hints, report);
  Performance performance = about_file(song_file, [&] { return dance(model, song, options, report); });
  performance.song = song_file;
  performance.title = fmt::format("{} ({})", song_file.filename().string(), performance.title);
  return performance;
}

}  // namespace terpsi

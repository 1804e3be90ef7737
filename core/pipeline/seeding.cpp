#include "core/pipeline/seeding.hpp"

#include <algorithm>
#include <cmath>

#include "core/plan/phrasing.hpp"

namespace terpsi {
namespace {

/// How many seconds of a seed that starts at `start` the model reads.
double seed_seconds(const Model& model, const BeatMap& beats, double start) {
  const Clock clock = model.spec().clock;
  const double first = std::ceil(clock.frame_at(start, beats) - 1e-6);
  return clock.time_of(first + static_cast<double>(model.abilities().seed_frames), beats) - start;
}

std::unique_ptr<Model> seeding_model() {
  try {
    return load_model(std::string(kSeedingModel));
  } catch (const Error& error) {
    throw Error("without a seed motion, the shipped {} has to make one: {}", kSeedingModel, error.what());
  }
}

/// What the shipped tm2d dances to the first `seconds`, in the style that the dance opens with if it knows
/// that.
Motion default_seed(const Song& song, const DanceOptions& options, const std::string& style, double seconds) {
  const auto opener = seeding_model();
  const ModelSpec& spec = opener->spec();
  const BeatGrid grid = beat_grid(song.rhythm.beats, options.start, options.start + 2 * seconds);
  const auto known = std::ranges::find(spec.styles, style, &Style::name);
  Random random(options.seed, nearest_index(song.rhythm.beats.bpm()));
  const auto phrases = plan_phrases(
      song.rhythm, grid, spec.styles,
      known == spec.styles.end() ? std::nullopt : std::optional<int>(known - spec.styles.begin()), random);
  // Features of another kind mean nothing to it, so it then has only the beat and the phrases to go by.
  const bool hears = song.feature_set == spec.music_features;
  const Song beat_alone{song.seconds, song.rhythm, Matrix::Zero(2, spec.music_columns()),
                        spec.music_features};
  const Motion on_clock =
      opener->dance(conditions_for(hears ? song : beat_alone, grid, phrases, spec.clock), {}, random);
  return off_clock(on_clock, grid.map, spec.clock, options.start, 2 * seconds, 60);
}

}  // namespace

Motion seed_for(const Model& model, const Song& song, const DanceOptions& options, const BeatGrid& grid,
                const Phrase& first, const Reporter& report) {
  const double seconds = seed_seconds(model, grid.map, options.start);
  if (!options.seed_motion) {
    report(fmt::format("the first {:.1f} s are a seed motion by {}", seconds, kSeedingModel));
    return default_seed(song, options, model.spec().styles[first.style].name, seconds);
  }
  if (options.seed_motion->seconds() > seconds + 0.1)
    report(fmt::format("the dance opens with the first {:.1f} s of the seed motion", seconds));
  return *options.seed_motion;
}

Motion dance_from(const Model& model, Conditions conditions, const Motion& seed, const BeatMap& beats,
                  double start, const Sampling& sampling, Random& random) {
  const Clock clock = model.spec().clock;
  const double seconds = std::min(seed_seconds(model, beats, start), seed.seconds());
  const Index known = std::clamp(nearest_index(std::ceil(clock.frame_at(start + seconds, beats) - 1e-6)),
                                 Index{1}, conditions.frames());
  auto places = steps(0, 1, known);
  for (double& place : places) place = (clock.time_of(place, beats) - start) * seed.fps;
  Motion opening = sample_frames(seed, places, clock.nominal_fps());

  // Models have only seen dancers who face +Z. Less than a quarter turn is part of the dance, not of the
  // stage.
  const float facing = kPi / 2 * std::round(headings(to_world(opening), opening.fps).mean() / (kPi / 2));
  start_facing(opening, facing);
  conditions.seed = opening;
  Motion made = model.dance(conditions, sampling, random);
  if (known < made.frames()) {
    // The model's rows are coarser than the seed, and may lack its twists.
    opening.poses.resize(made.poses.size());
    opening = patched(opening, made, {.first = known, .end = made.frames(), .plants_feet = false});
  }
  rotate(opening, yaw(facing));
  return opening;
}

}  // namespace terpsi

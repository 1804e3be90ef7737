#include "research/corpus/style_figures.hpp"

#include <algorithm>

#include "core/base/random.hpp"

namespace terpsi {

namespace {

struct WeightedValue {
  double value, weight;
};

std::array<double, 2> upper_range(std::vector<WeightedValue> values) {
  std::ranges::sort(values, {}, &WeightedValue::value);
  double total = 0;
  for (const WeightedValue& entry : values) total += entry.weight;
  std::array<double, 2> range{};
  double below = 0;
  for (const auto [value, weight] : values) {
    if (below <= 0.5 * total) range[0] = value;
    if (below <= 0.95 * total) range[1] = value;
    below += weight;
  }
  return range;
}

}  // namespace

std::vector<Style> measure_styles(const Corpus& corpus) {
  std::vector<Style> styles;
  for (const std::string& name : corpus.styles) {
    std::vector<WeightedValue> energies;
    std::vector<WeightedValue> grooves;
    for (const Clip& clip : corpus.clips) {
      if (clip.held_out || clip.style != std::ssize(styles)) continue;
      const Phrase phrase = measure_phrase(clip.whole(), clip.beats, clip.style);
      energies.push_back({phrase.energy, clip.weight});
      grooves.push_back({phrase.groove, clip.weight});
    }
    styles.push_back({name, upper_range(energies), upper_range(grooves)});
  }
  return styles;
}

std::vector<Phrase> measure_phrases(const Corpus& corpus, int style, int count) {
  std::vector<double> weights;
  for (const Clip& clip : corpus.clips)
    weights.push_back(clip.held_out || clip.style != style || corpus.is_speech(clip) ? 0 : clip.weight);
  if (std::ranges::count(weights, 0) == std::ssize(weights)) return {};
  Random random(0, style);
  std::vector<Phrase> phrases;
  for (int tries = 0; std::ssize(phrases) < count && tries < 10 * count; ++tries) {
    const Clip& clip = corpus.clips[random.weighted(weights)];
    const int beats = std::min(clip.beats, Phrase().beats);
    const int first = 4 * random.below((clip.beats - beats) / 4 + 1);
    const auto frame_of = [&](int beat) { return nearest_index(beat * clip.frames_per_beat()); };
    const Motion motion = clip.stretch(frame_of(first), frame_of(first + beats) - frame_of(first));
    if (clip.has_glitch(first, beats) || motion.frames() < 2) continue;
    Phrase& phrase = phrases.emplace_back(measure_phrase(motion, beats, style));
    const Curve heading = headings(to_world(motion), motion.fps);
    const Vec3 way = motion.poses.back().root - motion.poses.front().root;
    phrase.traits = measure_traits(motion, clip.frames_per_beat());
    phrase.turn = heading[heading.size() - 1] - heading[0];
    phrase.mark = {way.x(), way.z()};
  }
  return phrases;
}

}  // namespace terpsi

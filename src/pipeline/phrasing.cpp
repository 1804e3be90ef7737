#include "terpsi/pipeline/phrasing.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {
namespace {

constexpr int kPhraseBeats = 8;
constexpr int kBeatsPerStyle = 16;
constexpr float kSilenceDecibels = -45;

/// The part of an envelope between two beats; its nearest value if they lie outside the song.
auto between(const Curve& envelope, const BeatGrid& grid, double from, double to) {
  const auto index = [&](double beat) {
    return std::clamp(std::lround(grid.map.time_at(beat) * kEnvelopeFps), 0L, envelope.size() - 1);
  };
  return envelope.segment(index(from), std::max(1L, index(to) - index(from)));
}

/// A beat or two of silence is a break, which a dancer rides through.
std::vector<bool> silent_beats(const Rhythm& rhythm, const BeatGrid& grid) {
  constexpr int kShortestRest = 3;
  std::vector<bool> silent(grid.beats());
  for (int first = 0; first < grid.beats(); ++first) {
    if (between(rhythm.loudness, grid, first + 0.2, first + kShortestRest - 0.2).maxCoeff() >
        kSilenceDecibels)
      continue;
    std::fill_n(silent.begin() + first, std::min(kShortestRest, grid.beats() - first), true);
  }
  return silent;
}

int phrase_end(const BeatGrid& grid, const std::vector<bool>& silent, int first) {
  constexpr int kLongest = 12;
  int end = first + 1;
  // A phrase that starts within a bar is a short one, which brings the next back to the bar line.
  const int shortest = grid.bar_lines[first] ? kPhraseBeats - 1 : 3;
  while (end < grid.beats() && silent[end] == silent[first] && end - first < kLongest &&
         (end - first < shortest || !grid.bar_lines[end])) {
    ++end;
  }
  return end;
}

/// Dancers meet a faster tempo half way: smaller steps, but more speed.
double step_size_at(double bpm) {
  return std::clamp(std::sqrt(115 / bpm), 0.9, 1.15);
}

/// A style suits a tempo if it keeps time, and if its steps then move the limbs at a street dancer's usual
/// speed.
double suitability(const Style& style, double bpm) {
  constexpr double kUsualSpeed = 1.1;  // m/s
  if (style.name == kSpeechStyle) return 0;
  if (style.energy[1] == 0) return 0;  // all its clips were held out
  const double speed = (style.energy[0] + style.energy[1]) / 2 * step_size_at(bpm) * bpm / 60;
  const double misfit = std::log(speed / kUsualSpeed + 1e-3) / 0.3;
  const double firmness = (style.groove[0] + style.groove[1]) / 2;

  return (std::exp(-misfit * misfit / 2) * firmness * firmness + 1e-6) *
         (is_stage_style(style.name) ? 1e-9 : 1);
}

/// The styles danced last, which are at the end of `history`, are the least likely to come next.
int next_style(const std::vector<Style>& styles, double bpm, const std::vector<int>& history,
               Random& random) {
  constexpr std::array kRestedness = {1e-3, 0.1, 0.4};
  std::vector<double> weights(styles.size());
  std::ranges::transform(styles, weights.begin(),
                         [&](const Style& style) { return suitability(style, bpm); });
  for (std::size_t ago = 0; ago < std::min(history.size(), kRestedness.size()); ++ago) {
    weights[history[history.size() - 1 - ago]] *= kRestedness[ago];
  }
  return random.weighted(weights);
}

/// Points that cover the unit square evenly, each far from the last few (the R2 sequence). As places in a
/// style's ranges of energy and groove, they bring out all of its steps before any comes again.
class Variety {
 public:
  explicit Variety(Random& random) : point_{random.uniform(), random.uniform()} {}

  std::array<double, 2> next() {
    point_ = {std::fmod(point_[0] + 0.7548776662, 1), std::fmod(point_[1] + 0.5698402910, 1)};
    return point_;
  }

 private:
  std::array<double, 2> point_;
};

/// 1 for loud music with a plain beat, falling to about 0.15 for a quiet wash.
double liveliness(const Rhythm& rhythm, const BeatGrid& grid, int first, int end) {
  const double loud = smoothstep(-26, -6, quantile(between(rhythm.loudness, grid, first, end), 0.8));
  return (0.3 + 0.7 * loud) * (0.45 + 0.55 * between(rhythm.pulse, grid, first, end).mean());
}

}  // namespace

std::vector<Phrase> plan_phrases(const Rhythm& rhythm, const BeatGrid& grid, const std::vector<Style>& styles,
                                 std::optional<int> style, Random& random) {
  // Tokens blur movement a little, so a little more is asked for than is wanted.
  constexpr double kExtraEnergy = 1.1;
  constexpr double kExtraGroove = 0.08;
  constexpr double kFastestLimbs = 1.8;  // m/s
  const auto silent = silent_beats(rhythm, grid);
  Variety variety(random);
  std::vector<Phrase> phrases;
  std::vector<int> history;
  int next_change = 0;
  for (int first = 0, end = 0; first < grid.beats(); first = end) {
    end = phrase_end(grid, silent, first);
    const double bpm = 60 * (end - first) / (grid.map.time_at(end) - grid.map.time_at(first));
    if (first >= next_change) {
      history.push_back(style ? *style : next_style(styles, bpm, history, random));
      next_change = first + kBeatsPerStyle;
    }
    Phrase phrase{end - first, history.back()};
    if (!silent[first]) {
      const Style& known = styles[phrase.style];
      const auto [vigour, firmness] = variety.next();
      const double full =
          std::lerp(known.energy[0], known.energy[1], vigour) * kExtraEnergy * step_size_at(bpm);
      phrase.energy = std::min(full, kFastestLimbs * 60 / bpm) * liveliness(rhythm, grid, first, end);
      phrase.groove = (std::lerp(known.groove[0], known.groove[1], firmness) + kExtraGroove) *
                      between(rhythm.pulse, grid, first, end).mean();
    }
    phrases.push_back(phrase);
  }
  return phrases;
}

Conditions conditions_for(const Song& song, const BeatGrid& grid, const std::vector<Phrase>& phrases,
                          Clock clock) {
  const long frames = std::lround(clock.frame_at(grid.map.time_at(grid.beats()), grid.map));
  Conditions conditions{onto_clock(standardised(song.features), song.feature_fps(), grid.map, clock, frames),
                        Matrix(frames, kCueColumns),
                        {}};
  if (song.sound) conditions.recording = {song.sound, grid.map};
  auto phrase = phrases.begin();
  int first_beat = 0;
  for (long frame = 0; frame < frames; ++frame) {
    const double beat = grid.map.beat_at(clock.time_of(static_cast<double>(frame), grid.map));
    while (phrase + 1 != phrases.end() && beat + 1e-6 >= first_beat + phrase->beats)
      first_beat += (phrase++)->beats;
    conditions.cues.row(frame) = phrase_cues(*phrase, beat - first_beat);
    conditions.styles.push_back(phrase->style);
    if (phrase->energy == 0) conditions.music.row(frame).setZero();
  }
  return conditions;
}

}  // namespace terpsi

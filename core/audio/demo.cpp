#include "core/audio/demo.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "core/base/random.hpp"

namespace terpsi {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kSixteenth = 60 / kDemoBpm / 4;
constexpr int kDemoBars = 14;

double pitch_hz(int midi_note) {
  return 440 * std::exp2((midi_note - 69) / 12.0);
}

class Synthesiser {
 public:
  explicit Synthesiser(int rate) : sound_{rate, 1, std::vector<float>(30UL * rate)} {}

  void kick(double at) {
    add(at, 0.3, [](double t) {
      return 0.8 * std::exp(-11 * t) * std::sin(kTurn * (48 * t + 3.2 * (1 - std::exp(-38 * t))));
    });
  }
  void snare(double at, double level) {
    add(at, 0.22, [&](double t) {
      return level * (0.34 * std::exp(-20 * t) * noise_.uniform(-1, 1) +
                      0.26 * std::exp(-28 * t) * std::sin(kTurn * 190 * t));
    });
  }
  void hat(double at, double level, double decay) {
    double last = 0;
    add(at, 6 / decay, [&](double t) {
      const double white = noise_.uniform(-1, 1);
      return 0.05 * level * std::exp(-decay * t) * (white - std::exchange(last, white));
    });
  }
  /// A plucked FM tone; `brightness` is the depth of modulation at the attack.
  void note(double at, double length, int midi_note, double level, double brightness) {
    add(at, length, [&](double t) {
      const double phase = kTurn * pitch_hz(midi_note) * t;
      return level * std::exp(-3 * t) *
             std::sin(phase + brightness * (0.3 + std::exp(-14 * t)) * std::sin(phase));
    });
  }

  Sound finish() {
    for (float& sample : sound_.samples) sample = 0.85F * std::tanh(sample);
    return std::move(sound_);
  }

 private:
  template <typename Voice>
  void add(double at, double length, Voice voice) {
    const Index first = nearest_index(at * sound_.rate);
    const Index end = std::min(std::ssize(sound_.samples), nearest_index((at + length) * sound_.rate));
    for (Index index = first; index < end; ++index) {
      const double t = static_cast<double>(index - first) / sound_.rate;
      sound_.samples[index] += static_cast<float>(voice(t) * std::min({1.0, t / 0.001, (length - t) / 0.02}));
    }
  }

  Sound sound_;
  Random noise_{1};
};

struct Chord {
  int root;
  std::array<int, 4> voicing;
};

// A minor, D, F and E, each with its seventh.
constexpr std::array<Chord, 4> kChords = {
    {{33, {60, 64, 67, 71}}, {38, {60, 64, 66, 69}}, {29, {60, 64, 65, 69}}, {28, {59, 62, 64, 68}}}};

/// Patterns have a character per sixteenth. In the bass and the tune it is a hexadecimal count of semitones.
void play_sixteenth(Synthesiser& synth, int bar, int step) {
  constexpr std::string_view kKicks = "x...x...x...x...";
  constexpr std::string_view kSnares = "....x.......x..o";
  constexpr std::string_view kBass = "0..0..c.0.7.a.c.";
  constexpr std::string_view kStabs = "x..x..x...x.....";
  constexpr std::array<std::string_view, 2> kTune = {"7.a.c...a.7.5.3.", "5..7..3.0...3.0."};
  const auto semitones = [](char digit) { return digit <= '9' ? digit - '0' : digit - 'a' + 10; };
  const double at = (16 * bar + step + (step % 2 == 1 ? 0.1 : 0)) * kSixteenth;
  const Chord& chord = kChords[(bar + 2) % 4];
  if (kKicks[step] == 'x') synth.kick(at);
  if (bar >= 2 && kSnares[step] != '.') synth.snare(at, kSnares[step] == 'x' ? 1 : 0.3);
  synth.hat(at, step % 2 == 0 ? 1 : 0.4, step % 8 == 6 ? 22 : 70);
  if (kBass[step] != '.')
    synth.note(at, (step == 0 ? 2.6 : 1.6) * kSixteenth, chord.root + semitones(kBass[step]), 0.3, 2.2);
  for (const int note : chord.voicing) {
    if (kStabs[step] == 'x') synth.note(at, (step == 10 ? 5 : 1.8) * kSixteenth, note, 0.06, 1.3);
  }
  if (const char digit = kTune[bar % 2][step]; bar >= 6 && digit != '.') {
    synth.note(at, 2.2 * kSixteenth, 69 + semitones(digit), 0.11, 1.8);
    synth.note(at + 3 * kSixteenth, 2 * kSixteenth, 69 + semitones(digit), 0.03, 0.8);  // its echo
  }
}

}  // namespace

Sound demo_track(int rate) {
  Synthesiser synth(rate);
  for (int bar = 0; bar < kDemoBars; ++bar) {
    for (int step = 0; step < 16; ++step) play_sixteenth(synth, bar, step);
  }
  return synth.finish();
}

}  // namespace terpsi

#pragma once

#include "io/sound/decode.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

/// At 120 BPM, with 8 bars, or 16 s, for each letter: 'v' is a thin verse, 'C' a full chorus, and 'b' a
/// bridge as loud as the verse, on other notes.
inline Sound song_in_form(std::string_view form) {
  const std::map<char, std::vector<double>> chords = {
      {'v', {220, 330}}, {'C', {131, 262, 392, 659, 1047, 2093}}, {'b', {740, 1109}}};
  const double seconds = 16 * static_cast<double>(form.size());
  Sound sound = clicks(steps(0, 0.5, nearest_index(2 * seconds)), seconds);
  for (Index part = 0; part < std::ssize(form); ++part) {
    auto samples = Curve::Map(sound.samples.data() + part * 16 * sound.rate, Index{16} * sound.rate);
    Curve bar = Curve::Zero(Index{2} * sound.rate);
    const Eigen::ArrayXf times = Eigen::ArrayXf::LinSpaced(bar.size(), 0, 2);
    for (const double hz : chords.at(form[part]))
      bar.array() += 0.1F * (2 * kPi * static_cast<float>(hz) * times).sin() * (-times).exp();
    samples = (form[part] == 'C' ? 1.0F : 0.6F) * (samples + bar.replicate(8, 1));
  }
  return sound;
}

/// The samples between two times, in seconds.
inline Eigen::Map<Curve> part_of(Sound& sound, double from, double to) {
  return {sound.samples.data() + nearest_index(from * sound.rate), nearest_index((to - from) * sound.rate)};
}

/// Adds a loud, short chord on `hertz`.
inline void add_stab(Sound& sound, double time, double hertz) {
  auto samples = part_of(sound, time, time + 0.4);
  const Eigen::ArrayXf times = Eigen::ArrayXf::LinSpaced(samples.size(), 0, 0.4F);
  for (const double ratio : {1.0, 1.26, 1.5, 2.0})
    samples.array() +=
        0.4F * (2 * kPi * static_cast<float>(ratio * hertz) * times).sin() * (-times / 0.12F).exp();
}

}  // namespace terpsi::test

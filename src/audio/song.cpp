#include "terpsi/audio/song.hpp"

#include <future>

#include "terpsi/audio/chroma.hpp"
#include "terpsi/audio/features.hpp"

namespace terpsi {

Song analyze(const Sound& sound, const RhythmHints& hints) {
  if (sound.rate != kSampleRate || sound.channels != 1)
    throw Error("analysis needs mono sound at {} Hz", kSampleRate);
  if (sound.seconds() < 0.25)
    throw Error("at {:.2f} s it is too short: shorter than a bar of music", sound.seconds());
  const Matrix chroma = chromagram(sound.samples);
  auto features = std::async(std::launch::async, [&] { return fact_features(sound.samples, chroma); });
  return {sound.seconds(), track_rhythm(sound.samples, chroma, hints), features.get()};
}

Song analyze(const Path& file, const RhythmHints& hints, const Reporter& report) {
  return about_file(file, [&] { return analyze(decode_sound(file, {}, report), hints); });
}

}  // namespace terpsi

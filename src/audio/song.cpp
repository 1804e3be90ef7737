#include "terpsi/audio/song.hpp"

#include <future>

#include "terpsi/audio/chroma.hpp"
#include "terpsi/audio/features.hpp"

namespace terpsi {
namespace {

Matrix features_of(Samples samples, const Matrix& chroma, FeatureSet set) {
  if (set == FeatureSet::kFact35) return fact_features(samples, chroma);
  if (set == FeatureSet::kBailando438) return bailando_features(samples, kSampleRate);
  return bailando_features(at_half_rate(at_half_rate(at_half_rate(samples))), kSampleRate / 8);
}

}  // namespace

Song analyze(const Sound& sound, const RhythmHints& hints) {
  return analyze(sound, hints, FeatureSet::kFact35);
}

Song analyze(const Sound& sound, const RhythmHints& hints, FeatureSet set) {
  if (sound.rate != kSampleRate || sound.channels != 1)
    throw Error("analysis needs mono sound at {} Hz", kSampleRate);
  if (sound.seconds() < 0.25)
    throw Error("at {:.2f} s it is too short: shorter than a bar of music", sound.seconds());
  const Matrix chroma = chromagram(sound.samples);
  auto features = std::async(std::launch::async, [&] { return features_of(sound.samples, chroma, set); });
  return {sound.seconds(), track_rhythm(sound.samples, chroma, hints), features.get(), set};
}

Song analyze(const Path& file, const RhythmHints& hints, const Reporter& report) {
  return analyze(file, hints, report, FeatureSet::kFact35);
}

Song analyze(const Path& file, const RhythmHints& hints, const Reporter& report, FeatureSet set) {
  return about_file(file, [&] { return analyze(decode_sound(file, {}, report), hints, set); });
}

}  // namespace terpsi

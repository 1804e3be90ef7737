#include "terpsi/audio/song.hpp"

#include <future>

#include "terpsi/audio/chroma.hpp"
#include "terpsi/audio/features.hpp"
#include "terpsi/base/npy.hpp"
#include "terpsi/base/watch.hpp"

namespace terpsi {
namespace {

Matrix features_of(Samples samples, const Matrix& chroma, FeatureSet set) {
  if (set == FeatureSet::kGiven) return {};
  if (set == FeatureSet::kFact35) return fact_features(samples, chroma);
  if (set == FeatureSet::kBailando438) return bailando_features(samples, kSampleRate);
  if (set == FeatureSet::kDanceAnyWay)
    return danceanyway_features(at_rate(samples, kSampleRate, kDanceAnyWayRate));
  return bailando_features(at_half_rate(at_half_rate(at_half_rate(samples))), kSampleRate / 8);
}

Song song_of(const std::shared_ptr<const Sound>& sound, const RhythmHints& hints, FeatureSet set) {
  if (sound->rate != kSampleRate || sound->channels != 1)
    throw Error("analysis needs mono sound at {} Hz", kSampleRate);
  if (sound->seconds() < 0.25)
    throw Error("at {:.2f} s it is too short: shorter than a bar of music", sound->seconds());
  reached("listening", 0, 2);
  const Matrix chroma = chromagram(sound->samples);
  reached("listening", 1, 2);
  auto features = std::async(std::launch::async, [&] { return features_of(sound->samples, chroma, set); });
  return {sound->seconds(), track_rhythm(sound->samples, chroma, hints), features.get(), set, sound};
}

}  // namespace

double Song::feature_fps() const {
  return feature_set == FeatureSet::kGiven ? static_cast<double>(features.rows()) / seconds
                                           : fps_of(feature_set);
}

Matrix read_given_features(const Path& file, long columns) {
  Array array = read_npy(file);
  if (array.shape.size() == 3 && array.shape[0] == 1)
    array.shape.erase(array.shape.begin());  // a batch of one
  if (array.shape.size() != 2 || array.shape[0] < 2 || array.shape[1] < 1 ||
      (columns > 0 && array.shape[1] != columns)) {
    throw FileError(file, "features must be frames x {}, but the array is {}",
                    columns > 0 ? std::to_string(columns) : "columns", describe(array.shape));
  }
  Matrix rows = array.matrix();
  about_file(file, [&] { require_finite(rows, "frame"); });
  return rows;
}

Sound for_analysis(const float* samples, std::size_t frames, int channels, int rate) {
  if (rate < 1000 || rate > 768000)
    throw Error("the sample rate must be from 1000 to 768000 Hz, not {}", rate);
  if (channels < 1 || channels > 64) throw Error("a sound has 1 to 64 channels, not {}", channels);
  if (frames == 0) throw Error("the sound has no samples");
  if (static_cast<double>(frames) / rate > limits::kSeconds + 1)
    throw Error("the sound is longer than the limit of 2 hours");
  const auto given = Matrix::Map(samples, static_cast<long>(frames), channels);
  if (!given.allFinite()) throw Error("the sound has samples that are not numbers");
  Curve mix = given.rowwise().mean();
  // Channels in opposite phase cancel in the mix.
  if (given.col(0).cwiseAbs().maxCoeff() > 10 * mix.cwiseAbs().maxCoeff()) mix = given.col(0);
  Sound sound;
  sound.samples = rate == kSampleRate ? std::vector(mix.begin(), mix.end())
                                      : at_rate({mix.data(), frames}, rate, kSampleRate);
  return sound;
}

Song analyze(const Sound& sound, const RhythmHints& hints) {
  return analyze(sound, hints, FeatureSet::kFact35);
}

Song analyze(const Sound& sound, const RhythmHints& hints, FeatureSet set) {
  return song_of(std::make_shared<Sound>(sound), hints, set);
}

Song analyze(const Path& file, const RhythmHints& hints, const Reporter& report) {
  return analyze(file, hints, report, FeatureSet::kFact35);
}

Song analyze(const Path& file, const RhythmHints& hints, const Reporter& report, FeatureSet set) {
  return about_file(
      file, [&] { return song_of(std::make_shared<Sound>(decode_sound(file, {}, report)), hints, set); });
}

}  // namespace terpsi

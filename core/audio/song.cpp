#include "core/audio/song.hpp"

#include "core/audio/chroma.hpp"
#include "core/audio/listener.hpp"
#include "core/base/npy.hpp"

namespace terpsi {

double Song::feature_fps() const {
  return feature_set == FeatureSet::kGiven ? static_cast<double>(features.rows()) / seconds
                                           : fps_of(feature_set);
}

Matrix read_given_features(const Path& file, Index columns) {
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
  const auto given = Matrix::Map(samples, static_cast<Index>(frames), channels);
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
  return analyze_shared(std::make_shared<Sound>(sound), hints, set);
}

Song analyze_shared(const std::shared_ptr<const Sound>& sound, const RhythmHints& hints, FeatureSet set) {
  if (sound->rate != kSampleRate || sound->channels != 1)
    throw Error("analysis needs mono sound at {} Hz", kSampleRate);
  // librosa's features depend on the whole sound's level and tuning, so they are not taken in parts.
  const bool has_parts = std::ssize(sound->samples) > Listener::kMostAtOnce && set != FeatureSet::kGiven;
  Listener listener(has_parts ? FeatureSet::kGiven : set);
  listener.add(sound->samples);
  Song song = std::move(listener).finish(hints);
  if (has_parts) song.features = features_of(sound->samples, chromagram(sound->samples), set);
  song.feature_set = set;
  song.sound = sound;
  return song;
}

}  // namespace terpsi

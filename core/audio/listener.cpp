#include "core/audio/listener.hpp"

#include "core/audio/chroma.hpp"
#include "core/audio/features.hpp"
#include "core/base/parallel.hpp"
#include "core/base/watch.hpp"

namespace terpsi {

Matrix features_of(Samples samples, const Matrix& chroma, FeatureSet set) {
  if (set == FeatureSet::kGiven) return {};
  if (set == FeatureSet::kFact35) return fact_features(samples, chroma);
  if (set == FeatureSet::kBailando438) return bailando_features(samples, kSampleRate);
  if (set == FeatureSet::kDanceAnyWay)
    return danceanyway_features(at_rate(samples, kSampleRate, kDanceAnyWayRate));
  return bailando_features(at_half_rate(at_half_rate(at_half_rate(samples))), kSampleRate / 8);
}

void Listener::add(Samples piece) {
  while (!piece.empty()) {
    const Index most = kMostAtOnce + (heard_ > 0 ? kMargin : 0);
    if (std::ssize(held_) == most) {
      hear_part(/*is_last=*/false);
      continue;
    }
    held_.reserve(kMostAtOnce + kMargin);  // the system gives pages only as they are filled
    const Samples fitting = piece.first(std::min(std::ssize(piece), most - std::ssize(held_)));
    held_.insert(held_.end(), fitting.begin(), fitting.end());
    piece = piece.subspan(fitting.size());
  }
}

void Listener::hear_part(bool is_last) {
  const Index lead = heard_ > 0 ? kMargin : 0;
  const auto keep = [&](Matrix& all, const Matrix& rows, double fps) {
    const auto rows_in = [&](Index samples) {
      return nearest_index(static_cast<double>(samples) * fps / kSampleRate);
    };
    const Index count = is_last ? rows.rows() - rows_in(lead) : rows_in(kPart);
    all.conservativeResize(all.rows() + count, rows.cols());
    all.bottomRows(count) = rows.middleRows(rows_in(lead), count);
  };
  auto later_attacks = in_background([&] { return detect_attacks(held_); });
  const Matrix chroma = chromagram(held_);
  keep(frames_.chroma, chroma, kFeatureFps);
  keep(frames_.envelope, envelope_of(held_), kEnvelopeFps);
  if (set_ != FeatureSet::kGiven) keep(features_, features_of(held_, chroma, set_), fps_of(set_));
  const Attacks attacks = later_attacks.get();
  keep(frames_.attacks.rows, attacks.rows, kOnsetFps);
  keep(frames_.attacks.timbre, attacks.timbre, kTimbreFps);
  heard_ += is_last ? std::ssize(held_) - lead : kPart;
  held_.erase(held_.begin(), held_.end() - (is_last ? 0 : 2 * kMargin));
}

Song Listener::finish(const RhythmHints& hints) && {
  if (heard_ == 0 && std::ssize(held_) < kSampleRate / 4) {
    throw Error("at {:.2f} s it is too short: shorter than a bar of music",
                static_cast<double>(held_.size()) / kSampleRate);
  }
  reached("listening", 0, 2);
  hear_part(/*is_last=*/true);
  held_.shrink_to_fit();
  reached("listening", 1, 2);
  const double seconds = static_cast<double>(heard_) / kSampleRate;
  return {seconds, rhythm_of(frames_, seconds, hints), std::move(features_), set_};
}

}  // namespace terpsi

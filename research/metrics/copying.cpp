#include "research/metrics/copying.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi::metrics {
namespace {

/// Samples x 27, stored by column so that one pose is compared with many at once.
using LimbShapes = Eigen::ArrayXXf;

// A window may match anywhere, so shapes are stored more finely than they are compared.
constexpr Index kShapesPerBeat = 16;
constexpr Index kComparedEvery = 4;
constexpr Index kWindowBeats = 2;
constexpr float kCopyWithin = 0.05F;

double first_whole_beat(const BeatMap& beats) {
  return std::ceil(beats.beat_at(0) - 1e-6);
}

LimbShapes limb_shapes(const JointTrack& track, const BeatMap& beats) {
  const double first = first_whole_beat(beats);
  auto frames =
      steps(first, 1.0 / kShapesPerBeat,
            std::max<Index>(0, nearest_index((beats.beat_at(track.seconds()) - first) * kShapesPerBeat)));
  for (double& frame : frames) frame = beats.time_at(frame) * track.fps;
  const JointTrack sampled{sample_rows(track.positions, frames)};
  LimbShapes shapes(sampled.frames(), 3 * kLimbJoints.size());
  for (Index row = 0; row < shapes.rows(); ++row)
    shapes.row(row) = limbs_about_root(seen_from(sampled.part(row, 1), 0));
  return shapes;
}

/// The mean distance between one beat of `clip` and the beat that starts at each row of `known`.
Eigen::ArrayXf beat_distances(const LimbShapes& clip, Index beat, const LimbShapes& known) {
  const Index places = known.rows() - kShapesPerBeat + 1;
  Eigen::ArrayXf sums = Eigen::ArrayXf::Zero(places);
  for (Index offset = 0; offset < kShapesPerBeat; offset += kComparedEvery) {
    const auto squared_gap = [&](Index column) {
      return (known.col(column).segment(offset, places) - clip(beat * kShapesPerBeat + offset, column))
          .square();
    };
    for (Index column = 0; column < clip.cols(); column += 3)
      sums += (squared_gap(column) + squared_gap(column + 1) + squared_gap(column + 2)).sqrt();
  }
  return sums * kComparedEvery / (kShapesPerBeat * kLimbJoints.size());
}

std::optional<Copying> search(const JointTrack& track, const BeatMap& beats,
                              const std::vector<LimbShapes>& library) {
  const LimbShapes clip = limb_shapes(track, beats);
  const Index windows = clip.rows() / kShapesPerBeat - kWindowBeats + 1;
  if (windows < 1 || library.empty()) return std::nullopt;
  Curve nearest = Curve::Constant(windows, INFINITY);
  double longest = 0;
  for (const LimbShapes& known : library) {
    const Index places = known.rows() - kWindowBeats * kShapesPerBeat + 1;
    Eigen::ArrayXi runs = Eigen::ArrayXi::Zero(places + kShapesPerBeat);  // of windows that end a beat before
    Eigen::ArrayXf opening = beat_distances(clip, 0, known);
    for (Index window = 0; window < windows; ++window) {
      Eigen::ArrayXf closing = beat_distances(clip, window + 1, known);
      const Eigen::ArrayXf distances = (opening.head(places) + closing.tail(places)) / 2;
      opening.swap(closing);
      nearest[window] = std::min(nearest[window], distances.minCoeff());
      runs.tail(places) = (distances < kCopyWithin).select(runs.head(places) + 1, 0).eval();
      const double end = first_whole_beat(beats) + static_cast<double>(window + kWindowBeats);
      if (const int run = runs.maxCoeff(); run > 0)
        longest = std::max(longest, beats.time_at(end) - beats.time_at(end - run - 1));
    }
  }
  return Copying{(nearest.array() < kCopyWithin).cast<double>().mean(), quantile(nearest, 0.5), longest};
}

BeatMap half_seconds() {
  return BeatMap::steady(120);
}

}  // namespace

void TrainingSet::add(const JointTrack& track, const std::optional<BeatMap>& beats) {
  const auto store = [](LimbShapes shapes, std::vector<LimbShapes>& library) {
    if (shapes.rows() >= kWindowBeats * kShapesPerBeat) library.push_back(std::move(shapes));
  };
  for (const JointTrack& side : {track, mirrored(track)}) {
    store(limb_shapes(side, half_seconds()), in_seconds_);
    if (beats) store(limb_shapes(side, *beats), in_beats_);
  }
}

std::optional<Copying> TrainingSet::copying(const JointTrack& track,
                                            const std::optional<BeatMap>& beats) const {
  const auto in_seconds = search(track, half_seconds(), in_seconds_);
  const auto in_beats = beats ? search(track, *beats, in_beats_) : std::nullopt;
  if (!in_seconds || !in_beats) return in_seconds ? in_seconds : in_beats;
  return std::pair(in_beats->share, -in_beats->distance) > std::pair(in_seconds->share, -in_seconds->distance)
             ? in_beats
             : in_seconds;
}

}  // namespace terpsi::metrics

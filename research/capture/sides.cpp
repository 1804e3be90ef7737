#include "research/capture/sides.hpp"

#include <algorithm>

#include "research/capture/triangulation.hpp"

namespace terpsi::capture {
namespace {

/// The left keypoints from `first` to before `end`; each right one follows its left.
struct BodyPart {
  Index first, end;
};
constexpr BodyPart kBothSides = {1, kKeypointCount};
constexpr std::array<BodyPart, 3> kBodyParts = {{{1, 5}, {5, 11}, {11, kKeypointCount}}};

void swap_sides(Matrix& keypoints, Index first_frame, Index frames, BodyPart part) {
  for (Index left = part.first; left < part.end; left += 2)
    keypoints.block(first_frame, 3 * left, frames, 3)
        .swap(keypoints.block(first_frame, 3 * left + 3, frames, 3));
}

/// Finds the views whose sides disagree with the others', over some pairs of keypoints.
class SideVote {
 public:
  explicit SideVote(const std::vector<View>& views) : views_(views), rays_(views.size()) {}

  void add(Index frame, BodyPart part) {
    for (Index keypoint = part.first; keypoint < part.end; keypoint += 2) {
      auto& bundles = pairs_.emplace_back();
      for (std::size_t view = 0; view < views_.size(); ++view) {
        const auto left = ray_of(views_[view], frame, keypoint);
        const auto right = ray_of(views_[view], frame, keypoint + 1);
        if (!left || !right) continue;
        bundles[0].add(*left);
        bundles[1].add(*right);
        rays_[view].push_back({pairs_.size() - 1, *left, *right});
      }
    }
  }

  /// Swaps the view that gains most for as long as one gains `least_gain`, in squared units. The swaps stand
  /// only if they leave less than `most_left` of the misfit, since otherwise something else is wrong.
  std::vector<std::size_t> views_to_swap(double least_gain, double most_left) {
    double before = 0;
    for (const auto& bundles : pairs_) before += misfit_of(bundles);
    double after = before;
    std::vector<std::size_t> swapped;
    while (after > least_gain) {
      std::vector<double> gains(views_.size());
      for (std::size_t view = 0; view < gains.size(); ++view)
        gains[view] = std::ranges::count(swapped, view) > 0 ? 0 : gain_of(view);
      const std::size_t best = std::ranges::max_element(gains) - gains.begin();
      if (!(gains[best] > least_gain)) break;
      for (const SeenPair& seen : rays_[best]) pairs_[seen.pair] = with_swap(seen);
      after -= gains[best];
      swapped.push_back(best);
    }
    return after < most_left * before ? swapped : std::vector<std::size_t>();
  }

 private:
  using BundlePair = std::array<RayBundle, 2>;
  struct SeenPair {
    std::size_t pair;
    Ray left, right;
  };

  static double misfit_of(const BundlePair& bundles) { return bundles[0].misfit() + bundles[1].misfit(); }

  [[nodiscard]] BundlePair with_swap(const SeenPair& seen) const {
    BundlePair bundles = pairs_[seen.pair];
    bundles[0].add(seen.left, -1);
    bundles[0].add(seen.right);
    bundles[1].add(seen.right, -1);
    bundles[1].add(seen.left);
    return bundles;
  }

  [[nodiscard]] double gain_of(std::size_t view) const {
    double gain = 0;
    for (const SeenPair& seen : rays_[view])
      gain += misfit_of(pairs_[seen.pair]) - misfit_of(with_swap(seen));
    return gain;
  }

  const std::vector<View>& views_;
  std::vector<BundlePair> pairs_;
  std::vector<std::vector<SeenPair>> rays_;  // for each view
};

/// Views can agree and all be wrong. The nose is then behind the shoulders.
bool faces_backwards(const std::vector<View>& views) {
  const Matrix track = triangulate(views);
  Index ahead = 0;
  Index behind = 0;
  for (Index frame = 0; frame < track.rows(); ++frame) {
    const auto at = [&](Index keypoint) { return point_in(track, frame, keypoint); };
    const Point neck = (at(5) + at(6)) / 2;
    const double forwards = (at(5) - at(6)).cross(neck - (at(11) + at(12)) / 2).dot(at(0) - neck);
    ahead += forwards > 0 ? 1 : 0;
    behind += forwards < 0 ? 1 : 0;
  }
  return behind > 3 * ahead;
}

void mend_whole_views(std::vector<View>& views, double least_gain) {
  constexpr Index kVotingFrames = 200;
  const Index frames = views[0].keypoints.rows();
  SideVote vote(views);
  for (Index frame = 0; frame < frames; frame += 1 + frames / kVotingFrames) vote.add(frame, kBothSides);
  for (const std::size_t view : vote.views_to_swap(least_gain, 1))
    swap_sides(views[view].keypoints, 0, frames, kBothSides);
  if (!faces_backwards(views)) return;
  for (View& view : views) swap_sides(view.keypoints, 0, frames, kBothSides);
}

}  // namespace

std::vector<View> without_sides(std::vector<View> views) {
  for (View& view : views) {
    for (Index left = kBothSides.first; left < kBothSides.end; left += 2) {
      auto pair = view.keypoints.middleCols<6>(3 * left);
      pair.leftCols<2>() = (pair.leftCols<2>() + pair.middleCols<2>(3)) / 2;
      pair.col(2) = pair.col(2).cwiseMin(pair.col(5));
      pair.rightCols<3>().setZero();
    }
  }
  return views;
}

void mend_sides(std::vector<View>& views, double scale) {
  // Sides that are nearer than about this many metres cannot be told apart, and need not be.
  constexpr double kLeastApart = 0.08;
  const double least_gain = std::pow(kLeastApart * scale, 2);
  mend_whole_views(views, least_gain);
  if (views.size() < 3) return;  // of two that disagree in one frame, either may be right
  for (Index frame = 0; frame < views[0].keypoints.rows(); ++frame) {
    for (const BodyPart part : kBodyParts) {
      SideVote vote(views);
      vote.add(frame, part);
      for (const std::size_t view : vote.views_to_swap(least_gain, 0.4))
        swap_sides(views[view].keypoints, own_frame(views[view], frame), 1, part);
    }
  }
}

double swapped_share(const Matrix& given, const Matrix& mended) {
  double sighted = 0;
  double swapped = 0;
  for (Index frame = 0; frame < given.rows(); ++frame) {
    for (Index keypoint = kBothSides.first; keypoint < kBothSides.end; ++keypoint) {
      const Sighting seen = sighting_in(given, frame, keypoint);
      sighted += seen ? 1 : 0;
      swapped += seen && seen.pixel != sighting_in(mended, frame, keypoint).pixel ? 1 : 0;
    }
  }
  return swapped / std::max(1.0, sighted);
}

}  // namespace terpsi::capture

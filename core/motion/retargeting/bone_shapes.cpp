#include <algorithm>
#include <cmath>

#include "core/motion/retargeting/bone_search.hpp"

namespace terpsi::bone_search {
namespace {

using Chain = std::vector<int>;

/// Two chains that leave one joint with the same bone lengths.
struct ChainPair {
  std::array<Chain, 2> chains;
  int fork;
  float length;
};

/// What is usual for a leg or an arm, as shares of its length.
struct LimbBuild {
  float lower_over_upper, from_middle, from_middle_spread;
};

class ShapeSearch {
 public:
  ShapeSearch(const Rig& rig, const RigPose& pose)
      : rig_(rig), pose_(pose), children_(rig.size()), reach_(rig.size()) {
    const bool has_skin = std::ranges::any_of(rig, &RigJoint::is_skinned);
    for (int joint = static_cast<int>(rig.size()) - 1; joint >= 0; --joint) {
      const int parent = rig[joint].parent;
      if (parent < 0 || (has_skin && !rig[joint].is_skinned && children_[joint].empty())) continue;
      children_[parent].push_back(joint);
      reach_[parent] = std::max(reach_[parent], reach_[joint] + span(parent, joint));
    }
  }

  [[nodiscard]] std::optional<Found> run() const {
    // Skirts, hair and wings come in pairs too, so several are tried.
    constexpr std::size_t kMostPairs = 8;
    auto pairs = mirrored_pairs();
    std::ranges::sort(pairs, std::greater(), &ChainPair::length);
    pairs.resize(std::min(pairs.size(), kMostPairs));
    std::optional<Found> best;
    float least = 40;
    for (const ChainPair& legs : pairs) {
      for (const ChainPair& arms : pairs) {
        if (is_on_a_limb(legs, pairs) || is_on_a_limb(arms, pairs)) continue;
        Found found;
        const float misfit = try_limbs(legs, arms, found) + oddness_as_arms(arms, legs, pairs) +
                             10 * (2 - (legs.length + arms.length) / pairs[0].length);
        if (!(misfit < least)) continue;
        least = misfit;
        best = found;
      }
    }
    if (best && has_sides_swapped(*best)) {
      for (const auto& limb : {kLimbs[0], kLimbs[2]}) {
        for (const Joint joint : limb) std::swap((*best)[joint], (*best)[kMirrorJoints[joint]]);
      }
    }
    return best;
  }

 private:
  [[nodiscard]] const Vec3& at(int joint) const { return pose_[joint].translation; }
  [[nodiscard]] float span(int one, int other) const { return (at(one) - at(other)).norm(); }

  [[nodiscard]] Chain longest_from(int joint) const {
    constexpr std::size_t kLongestChain = 16;
    Chain chain = {joint};
    while (!children_[chain.back()].empty() && chain.size() < kLongestChain) {
      chain.push_back(std::ranges::max(children_[chain.back()], {},
                                       [&](int child) { return reach_[child] + span(chain.back(), child); }));
    }
    return chain;
  }

  /// As far as the two stay alike, which lets one hand hold a sword.
  [[nodiscard]] ChainPair paired(int fork, Chain one, Chain other) const {
    std::size_t count = 0;
    float length = 0;
    for (; count < std::min(one.size(), other.size()); ++count) {
      const float own = span(rig_[one[count]].parent, one[count]);
      if (std::abs(own - span(rig_[other[count]].parent, other[count])) > 0.1F * own + 0.02F * reach_[one[0]])
        break;
      length += own;
    }
    one.resize(count);
    other.resize(count);
    return {{one, other}, fork, length};
  }

  [[nodiscard]] std::vector<ChainPair> mirrored_pairs() const {
    constexpr std::size_t kMostBranches = 24;
    std::vector<ChainPair> pairs;
    for (int fork = 0; fork < std::ssize(rig_); ++fork) {
      Chain branches = children_[fork];
      std::ranges::stable_sort(branches, std::greater(), [&](int child) { return reach_[child]; });
      for (std::size_t one = 1; one < std::min(branches.size(), kMostBranches); ++one) {
        for (std::size_t other = 0; other < one; ++other) {
          ChainPair pair = paired(fork, longest_from(branches[one]), longest_from(branches[other]));
          if (pair.chains[0].size() >= 3 && pair.length > 0) pairs.push_back(std::move(pair));
        }
      }
    }
    return pairs;
  }

  [[nodiscard]] float along(const Chain& chain, std::size_t from, std::size_t to) const {
    float length = 0;
    for (std::size_t link = from; link < to; ++link) length += span(chain[link], chain[link + 1]);
    return length;
  }

  /// How unlike a limb these places in a pair of chains are, in squared deviations.
  [[nodiscard]] float limb_misfit(const ChainPair& pair, const std::array<std::size_t, 3>& places,
                                  const LimbBuild& build) const {
    const Chain& chain = pair.chains[0];
    const auto [top, middle, end] = places;
    const float upper = span(chain[top], chain[middle]);
    const float lower = span(chain[middle], chain[end]);
    const float length = upper + lower;
    // A joint that is passed over is a twist bone, and one that branches is likelier a wrist.
    float passed_over = 0;
    for (std::size_t link = top + 1; link < end; ++link) {
      if (link != middle) passed_over += children_[chain[link]].size() > 1 ? 6 : 1.5F;
    }
    if (rig_[chain[middle]].is_idle) passed_over += 10;  // a control, or a chain that another one copies
    const Eigen::Array<float, 6, 1> deviations(
        std::log(lower / upper / build.lower_over_upper) / 0.2F,
        (along(chain, top, end) / length - 1) / 0.01F,  // joints that are passed over lie on the bone
        (span(chain[top], pair.chains[1][top]) / 2 / length - build.from_middle) / build.from_middle_spread,
        std::max(0.0F, along(chain, end, chain.size() - 1) / length - 0.45F) / 0.1F,  // the hand or foot
        std::max(0.0F, along(chain, 0, top) / length - 0.4F) / 0.1F, std::sqrt(passed_over));
    return deviations.square().sum();
  }

  /// Fills the limbs `first` and `first` + 1 of kLimbs, and returns their misfit.
  float place_limbs(const ChainPair& pair, const LimbBuild& build, int first, Found& found) const {
    float least = INFINITY;
    for (std::size_t end = 2; end < pair.chains[0].size(); ++end) {
      for (std::size_t middle = 1; middle < end; ++middle) {
        for (std::size_t top = 0; top < middle; ++top) {
          const std::array places = {top, middle, end};
          const float misfit = limb_misfit(pair, places, build);
          if (!(misfit < least)) continue;
          least = misfit;
          for (int joint = 0; joint < 6; ++joint)
            found[kLimbs[first + joint / 3][joint % 3]] = pair.chains[joint / 3][places[joint % 3]];
        }
      }
      if (children_[pair.chains[0][end]].size() >= 4) break;  // the fingers
    }
    return least;
  }

  float try_limbs(const ChainPair& legs, const ChainPair& arms, Found& found) const {
    found.fill(-1);
    const auto hangs_from = [&](int joint, const ChainPair& pair) {
      return is_within(rig_, joint, pair.chains[0][0]) || is_within(rig_, joint, pair.chains[1][0]);
    };
    if (hangs_from(arms.chains[0][0], legs) || hangs_from(arms.chains[1][0], legs) ||
        is_within(rig_, legs.fork, arms.fork))
      return INFINITY;
    const float misfit =
        place_limbs(legs, {1, 0.12F, 0.07F}, 0, found) + place_limbs(arms, {0.95F, 0.33F, 0.13F}, 2, found);
    if (!std::isfinite(misfit) || !has_legs_under_spine(found, pose_)) return INFINITY;
    if ((at(found[kLeftHip]) - at(found[kRightHip]))
            .dot(at(found[kLeftShoulder]) - at(found[kRightShoulder])) < 0) {
      for (const Joint joint : kLimbs[2]) std::swap(found[joint], found[kMirrorJoints[joint]]);
    }
    return misfit;
  }

  /// As two fingers are, which may be as alike as two legs.
  [[nodiscard]] bool is_on_a_limb(const ChainPair& pair, const std::vector<ChainPair>& pairs) const {
    return std::ranges::any_of(pairs, [&](const ChainPair& limbs) {
      return limbs.length > 1.5F * pair.length &&
             is_within(rig_, pair.fork, limbs.chains[0][1]) != is_within(rig_, pair.fork, limbs.chains[1][1]);
    });
  }

  /// Hair, ears and wings may have the proportions of arms, but seldom their place.
  [[nodiscard]] float oddness_as_arms(const ChainPair& arms, const ChainPair& legs,
                                      const std::vector<ChainPair>& pairs) const {
    const Chain& one = arms.chains[0];
    const Chain& other = arms.chains[1];
    const Vec3 up = (at(arms.fork) - (at(legs.chains[0][0]) + at(legs.chains[1][0])) / 2).normalized();
    const bool has_neck = std::ranges::any_of(children_[arms.fork], [&](int child) {
      return child != one[0] && child != other[0] &&
             (at(longest_from(child).back()) - at(arms.fork)).normalized().dot(up) > 0.7F;
    });
    const bool is_above_others = std::ranges::any_of(pairs, [&](const ChainPair& pair) {
      return pair.length > 0.35F * arms.length && !is_within(rig_, legs.fork, pair.fork) &&
             is_within(rig_, rig_[arms.fork].parent, pair.fork);
    });
    const float spread = (span(one.back(), other.back()) - span(one[0], other[0])) / (2 * arms.length);
    return (has_neck ? 0.0F : 4.0F) + (is_above_others ? 8.0F : 0.0F) + 6 * std::max(0.0F, 0.6F - spread);
  }

  /// The front is told by the toes, or else by names, the knees, or the usual +Z or -Y.
  [[nodiscard]] bool has_sides_swapped(const Found& found) const {
    const Vec3 up = trunk_of(found, pose_);
    const Vec3 front = (at(found[kLeftHip]) - at(found[kRightHip])).cross(up).normalized();
    float toes = 0;
    float knees = 0;
    for (const Leg& leg : kLegs) {
      const float shin = span(found[leg.knee], found[leg.ankle]);
      toes += front.dot(at(longest_from(found[leg.ankle]).back()) - at(found[leg.ankle])) / shin;
      knees += front.dot(2 * at(found[leg.knee]) - at(found[leg.hip]) - at(found[leg.ankle])) / shin;
    }
    if (std::abs(toes) > 0.15F) return toes < 0;
    if (const auto side = side_in(rig_[found[kLeftKnee]].name)) return *side == 1;
    return std::abs(knees) > 0.3F ? knees < 0 : front.z() - front.y() < 0;
  }

  const Rig& rig_;
  const RigPose& pose_;
  std::vector<Chain> children_;
  std::vector<float> reach_;  // the length of the longest chain below each joint
};

}  // namespace

std::optional<Found> by_shape(const Rig& rig, const RigPose& pose) {
  return ShapeSearch(rig, pose).run();
}

int limb_end_below(const Rig& rig, const RigPose& pose, int top, int middle) {
  const auto from_middle = [&](int joint) -> Vec3 {
    return pose[joint].translation - pose[middle].translation;
  };
  std::vector<int> below;
  Vec3 along = Vec3::Zero();  // the fingers outvote the thumb
  for (int joint = middle + 1; joint < std::ssize(rig); ++joint) {
    if (!is_within(rig, joint, middle)) continue;
    below.push_back(joint);
    if (rig[joint].parent == middle && (rig[joint].is_skinned || !rig[middle].is_skinned))
      along += from_middle(joint);
  }
  const auto misfit_of = [&](int joint) {
    const Vec3 lower = from_middle(joint);
    const float misfit = std::abs(std::log(lower.norm() / from_middle(top).norm())) +
                         5 * lower.normalized().cross(along.normalized()).norm() +
                         (rig[joint].parent == middle ? 0.0F : 0.3F) +
                         (is_helper(rig[joint].name) ? 0.3F : 0.0F);
    return std::isfinite(misfit) ? misfit : INFINITY;
  };
  return below.empty() ? -1 : std::ranges::min(below, {}, misfit_of);
}

bool has_legs_under_spine(const Found& bones, const RigPose& pose) {
  const auto at = [&](Joint joint) { return pose[bones[joint]].translation; };
  const Vec3 up = trunk_of(bones, pose).normalized();
  return std::ranges::all_of(
      kLegs, [&](const Leg& leg) { return (at(leg.ankle) - at(leg.hip)).normalized().dot(up) < -0.6F; });
}

}  // namespace terpsi::bone_search

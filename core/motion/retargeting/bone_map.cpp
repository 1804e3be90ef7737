#include <algorithm>

#include "core/base/text.hpp"
#include "core/motion/retargeting/bone_search.hpp"

namespace terpsi {
namespace {

using bone_search::Found;

int bone_named(const Rig& rig, const std::string& typed) {
  const auto loosely = [](std::string_view name) {
    const std::string local = composed(name.substr(name.find_last_of(":|") + 1));
    return std::ranges::any_of(local, [](char byte) { return (byte & 0x80) != 0; }) ? lower_case(local)
                                                                                    : plain_name(local);
  };
  // A colon before a name tells a bone that is called "none" from no bone.
  for (std::string_view name = typed;; name.remove_prefix(1)) {
    const auto exact = std::ranges::find_if(rig, [&](const RigJoint& bone) {
      return bone.name == name || bone_search::as_printed(bone.name) == name;
    });
    if (exact != rig.end()) return static_cast<int>(exact - rig.begin());
    if (!name.starts_with(':')) break;
  }
  std::vector<int> matches;
  for (int bone = 0; bone < std::ssize(rig); ++bone) {
    if (loosely(rig[bone].name) == loosely(typed)) matches.push_back(bone);
  }
  if (matches.size() != 1)
    throw Error("the bone map names '{}', but the skeleton has {}", excerpt(typed),
                matches.empty() ? "no such bone" : "several bones like that");
  return matches[0];
}

int common_ancestor(const Rig& rig, int one, int other) {
  while (one != other) {
    int& later = one > other ? one : other;
    later = rig[later].parent;
  }
  return one;
}

/// Names and shape each give the limbs or fail to. The trunk then mostly follows from where they meet.
class BoneFinder {
 public:
  BoneFinder(const Rig& rig, const RigPose& pose, const BoneChoices& choices)
      : rig_(rig), pose_(pose), found_(bone_search::by_names(rig)) {
    for (const auto& [joint, name] : choices) chosen_[joint] = name.empty() ? -1 : bone_named(rig, name);
    // Every body has a pelvis and a chest, though no bone may be called so.
    for (const Joint joint : {kPelvis, kSpine3}) {
      if (chosen_.contains(joint) && chosen_[joint] < 0) chosen_.erase(joint);
    }
  }

  BoneMap run() {
    BoneMap map;
    apply_choices();
    place_unnamed_ends();
    if (const auto doubtful = doubtful_limb_joints(); !doubtful.empty()) {
      const auto shaped = bone_search::by_shape(rig_, pose_);
      if (shaped) take_limbs(*shaped);
      require_limbs(shaped ? doubtful_limb_joints() : doubtful);
      map.by_shape = true;
    }
    if (chosen_.empty() && has_feet_backwards()) {
      for (int joint = 0; joint < kJointCount; ++joint) {
        if (joint < kMirrorJoints[joint]) std::swap(found_[joint], found_[kMirrorJoints[joint]]);
      }
    }
    place_trunk();
    yield_to_chest();
    place_ends();
    apply_choices();
    require_distinct_bones();
    map.spine = place_spine();
    drop_shared_bones();
    map.bones = found_;
    return map;
  }

 private:
  [[nodiscard]] Vec3 at(int joint) const { return pose_[found_[joint]].translation; }
  [[nodiscard]] Vec3 up() const { return bone_search::trunk_of(found_, pose_); }
  [[nodiscard]] Vec3 front() const { return (at(kLeftHip) - at(kRightHip)).cross(up()).normalized(); }

  void apply_choices() {
    for (const auto& [joint, bone] : chosen_) std::ranges::replace(found_, bone, -1);
    for (const auto& [joint, bone] : chosen_) found_[joint] = bone;
    for (const auto& [top, middle, end] : bone_search::kLimbs) {
      if (found_[top] < 0 && found_[middle] >= 0 && !chosen_.contains(top))
        found_[top] = rig_[found_[middle]].parent;
    }
  }

  /// A rig may have no wrist or ankle: its fingers hang from the forearm, or it ends at the tip of one.
  void place_unnamed_ends() {
    for (const auto& [top, middle, end] : bone_search::kLimbs) {
      const bool is_chosen = chosen_.contains(end) && chosen_[end] >= 0;
      if (is_chosen || found_[top] < 0 || found_[middle] < 0) continue;
      // A mesh may be called "Hand" too.
      const bool is_bone =
          found_[end] >= 0 && (rig_[found_[end]].is_skinned || !rig_[found_[middle]].is_skinned ||
                               is_within(rig_, found_[end], found_[middle]));
      if (is_bone) continue;
      chosen_.erase(end);
      found_[end] = bone_search::limb_end_below(rig_, pose_, found_[top], found_[middle]);
      // Shape would take the joints above for the limb.
      if (found_[end] < 0) require_limbs({end});
    }
  }

  /// Where the user's spine ends early, its top bone is the chest.
  void yield_to_chest() {
    if (chosen_.contains(kSpine3)) return;
    for (const Joint joint : {kSpine1, kSpine2}) {
      if (chosen_.contains(joint) && chosen_[joint] == found_[kSpine3]) chosen_.erase(joint);
      if (found_[joint] == found_[kSpine3]) found_[joint] = -1;
    }
  }

  /// Those that are missing, or that make a limb of very unequal halves.
  [[nodiscard]] std::vector<Joint> doubtful_limb_joints() const {
    std::vector<Joint> doubtful;
    for (const auto& limb : bone_search::kLimbs) {
      const auto is_missing = [&](Joint joint) { return found_[joint] < 0; };
      std::ranges::copy_if(limb, std::back_inserter(doubtful), is_missing);
      if (std::ranges::any_of(limb, is_missing)) continue;
      const float ratio = (at(limb[2]) - at(limb[1])).norm() / (at(limb[1]) - at(limb[0])).norm();
      const float most = chosen_.contains(limb[1]) ? 100 : 2.5F;
      if (!(ratio > 1 / most && ratio < most)) doubtful.insert(doubtful.end(), limb.begin(), limb.end());
    }
    return doubtful;
  }

  /// Those whose bone is also another limb's, or the trunk's.
  [[nodiscard]] std::vector<Joint> shared_limb_joints() const {
    std::vector<int> taken = {found_[kPelvis], found_[kSpine3]};
    std::vector<Joint> shared;
    for (const auto& limb : bone_search::kLimbs) {
      for (const Joint joint : limb) {
        if (std::ranges::count(taken, found_[joint]) > 0) shared.push_back(joint);
        taken.push_back(found_[joint]);
      }
    }
    return shared;
  }

  void take_limbs(const Found& shaped) {
    const Found named = std::exchange(found_, shaped);
    for (const Joint joint : {kPelvis, kSpine3, kNeck, kHead}) {
      if (std::ranges::count(shaped, named[joint]) == 0) found_[joint] = named[joint];
    }
    apply_choices();
  }

  void require_limbs(const std::vector<Joint>& missing) const {
    if (missing.empty()) return;
    std::vector<std::string_view> names(missing.size());
    std::ranges::transform(missing, names.begin(), [](Joint joint) { return kJointNames[joint]; });
    throw Error(
        "{}. These bones were not found: {}{}",
        rig_.size() < 12 ? "it has no humanoid skeleton" : "its skeleton is not recognisably a humanoid's",
        fmt::join(names, ", "), rig_.size() < 12 ? "" : ". A bone map can name them");
  }

  /// As in a mirrored armature, whose "left" is on its right.
  [[nodiscard]] bool has_feet_backwards() const {
    return bone_search::has_legs_under_spine(found_, pose_) &&
           std::ranges::all_of(kLegs, [&](const Leg& leg) {
             return found_[leg.foot] >= 0 && (at(leg.foot) - at(leg.ankle)).normalized().dot(front()) < -0.5F;
           });
  }

  void place_trunk() {
    const int fork = common_ancestor(rig_, found_[kLeftHip], found_[kRightHip]);
    const int chest = common_ancestor(rig_, found_[kLeftShoulder], found_[kRightShoulder]);
    // Biped hangs the thighs from the spine and the collars from the neck; other rigs have a root called
    // "hip".
    const bool is_named_near =
        found_[kPelvis] >= 0 && (at(kPelvis) - (at(kLeftHip) + at(kRightHip)) / 2).norm() < up().norm() / 4;
    const bool is_fork_named = fork >= 0 && plain_name(rig_[fork].name).find("spine") == std::string::npos &&
                               is_named_near && is_within(rig_, fork, found_[kPelvis]);
    if (!is_named_near || is_fork_named) found_[kPelvis] = fork;
    if (found_[kSpine3] < 0)
      found_[kSpine3] = chest >= 0 && chest == found_[kNeck] ? rig_[chest].parent : chest;
    for (const Joint joint : {kPelvis, kSpine3}) {
      if (chosen_.contains(joint)) found_[joint] = chosen_.at(joint);
      if (found_[joint] < 0) require_limbs({joint});
    }
  }

  /// The child of `parent` that leads furthest along `direction`, and to no bone that has been found.
  [[nodiscard]] int free_child(int parent, const Vec3& direction) const {
    int best = -1;
    float furthest = 0;
    for (int bone = parent + 1; bone < std::ssize(rig_); ++bone) {
      const float reach = direction.dot(pose_[bone].translation - pose_[parent].translation);
      if (!(reach > furthest) || !is_within(rig_, bone, parent)) continue;
      int child = bone;
      while (rig_[child].parent != parent) child = rig_[child].parent;
      if (std::ranges::any_of(found_, [&](int taken) { return is_within(rig_, taken, child); })) continue;
      furthest = reach;
      best = child;
    }
    return best;
  }

  void place_ends() {
    for (const Leg& leg : kLegs) {
      if (found_[leg.foot] < 0) found_[leg.foot] = free_child(found_[leg.ankle], front());
    }
    for (const Joint shoulder : {kLeftShoulder, kRightShoulder}) {
      const int above = rig_[found_[shoulder]].parent;
      if (found_[kParents[shoulder]] < 0 && !is_within(rig_, found_[kMirrorJoints[shoulder]], above))
        found_[kParents[shoulder]] = above;
    }
    if (found_[kNeck] < 0 && found_[kHead] >= 0) {
      if (const int above = rig_[found_[kHead]].parent; !is_within(rig_, found_[kSpine3], above))
        found_[kNeck] = above;
      return;
    }
    if (found_[kNeck] < 0) found_[kNeck] = free_child(found_[kSpine3], up());
    if (found_[kHead] < 0 && found_[kNeck] >= 0) found_[kHead] = free_child(found_[kNeck], up());
  }

  void require_distinct_bones() const {
    for (const auto& [joint, bone] : chosen_) {
      // A body with no spine has one bone for both.
      const int uses = bone == found_[kPelvis] && bone == found_[kSpine3] && chosen_.contains(kPelvis) &&
                               chosen_.contains(kSpine3)
                           ? 2
                           : 1;
      if (bone >= 0 &&
          std::ranges::count(chosen_, bone, [](const auto& entry) { return entry.second; }) > uses)
        refuse_as_shared(bone);
    }
    require_limbs(doubtful_limb_joints());
    require_limbs(shared_limb_joints());
    for (const Joint joint : {kPelvis, kSpine3}) {
      if (found_[joint] < 0) require_limbs({joint});
    }
  }

  std::vector<int> place_spine() {
    std::vector<int> spine = {found_[kSpine3]};
    for (int bone = rig_[spine[0]].parent; !is_within(rig_, found_[kPelvis], bone); bone = rig_[bone].parent)
      spine.insert(spine.begin(), bone);
    const Index count = std::ssize(spine);
    const std::array usual = {count > 1 ? spine[std::max<Index>(0, (count - 2) / 3)] : -1,
                              count > 2 ? spine[(2 * count - 2) / 3] : -1};
    const std::array picked = {chosen_.contains(kSpine1) ? found_[kSpine1] : usual[0],
                               chosen_.contains(kSpine2) ? found_[kSpine2] : usual[1]};
    found_[kSpine1] = picked[0];
    found_[kSpine2] = picked[1];
    if (picked == usual) return spine;
    spine = {picked[0], picked[1], found_[kSpine3]};
    std::erase(spine, -1);
    return spine;
  }

  /// In an odd rig a bone of the spine may pass for a neck or a collar too. It can follow only one.
  void drop_shared_bones() {
    for (const Joint joint : {kLeftHand, kRightHand, kLeftFoot, kRightFoot, kLeftCollar, kRightCollar, kNeck,
                              kHead, kSpine1, kSpine2}) {
      if (!chosen_.contains(joint) && std::ranges::count(found_, found_[joint]) > 1) found_[joint] = -1;
    }
    for (const auto& [joint, bone] : chosen_) {
      const bool is_trunk = joint == kPelvis || joint == kSpine3;
      if (bone >= 0 && !is_trunk && std::ranges::count(found_, bone) > 1) refuse_as_shared(bone);
    }
  }

  [[noreturn]] void refuse_as_shared(int bone) const {
    throw Error("the bone map gives '{}' to several joints", excerpt(rig_[bone].name));
  }

  const Rig& rig_;
  const RigPose& pose_;
  Found found_;
  std::map<Joint, int> chosen_;
};

}  // namespace

BoneMap find_bones(const Rig& rig, const RigPose& pose, const BoneChoices& choices) {
  return BoneFinder(rig, pose, choices).run();
}

}  // namespace terpsi

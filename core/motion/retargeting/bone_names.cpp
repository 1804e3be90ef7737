#include <algorithm>

#include "core/base/text.hpp"
#include "core/motion/retargeting/bone_search.hpp"

namespace terpsi::bone_search {
namespace {

using NameParts = std::vector<std::string>;

/// What tools call the bone of each joint on the left or in the middle, the surest first. "Leg" and
/// "shoulder" each mean two things, and the surer names of their neighbours tell which.
const std::map<Joint, std::string_view>& bone_words() {
  static const std::map<Joint, std::string_view> words = {
      {kPelvis, "pelvis hips hip"},
      {kLeftHip, "thigh upleg upperleg legupper femur hip leg"},
      {kLeftKnee, "shin calf lowerleg loleg lowleg leglower tibia knee leg"},
      {kLeftAnkle, "ankle foot"},
      {kLeftFoot, "toebase ball toes toe foot"},
      {kNeck, "neck necklower"},
      {kHead, "head"},
      {kLeftCollar, "clavicle collar collarbone shoulder"},
      {kLeftShoulder, "upperarm uparm armupper humerus shldr arm shoulder"},
      {kLeftElbow, "forearm lowerarm loarm lowarm armlower radius elbow"},
      {kLeftWrist, "wrist hand"},
      {kLeftHand, "hand"}};
  return words;
}

bool is_among(std::string_view part, std::string_view words) {
  return std::ranges::count(split(words), part) > 0;
}

bool is_bone_word(std::string_view part) {
  return std::ranges::any_of(bone_words(), [&](const auto& entry) { return is_among(part, entry.second); });
}

/// 'a' for lower case, 'A' for upper, '0' for a digit, and otherwise ' '.
char kind_of_letter(char letter) {
  if (letter >= 'a' && letter <= 'z') return 'a';
  if (letter >= 'A' && letter <= 'Z') return 'A';
  return letter >= '0' && letter <= '9' ? '0' : ' ';
}

/// "LeftUpLeg_02" gives left, up, leg, 02.
NameParts parts_of(std::string_view name) {
  const auto kind = [&](std::size_t at) { return at < name.size() ? kind_of_letter(name[at]) : ' '; };
  NameParts parts;
  for (std::size_t at = 0; at < name.size(); ++at) {
    if (kind(at) == ' ') continue;
    const char before = at > 0 ? kind(at - 1) : ' ';
    const bool goes_on = kind(at) == 'A' ? before == 'A' && kind(at + 1) != 'a'
                                         : before == kind(at) || (before == 'A' && kind(at) == 'a');
    if (!goes_on) parts.emplace_back();
    parts.back() += lower_case(name.substr(at, 1));
  }
  return parts;
}

/// Takes the side out of `parts`, also where it runs into the next word as in "lfemur".
std::optional<int> take_side(NameParts& parts) {
  for (auto part = parts.begin(); part != parts.end(); ++part) {
    for (const std::string_view word : {"left", "right", "lft", "rgt", "l", "r"}) {
      if (!part->starts_with(word) || (*part != word && !is_bone_word(part->substr(word.size())))) continue;
      if (part->erase(0, word.size()).empty()) parts.erase(part);
      return word[0] == 'l' ? 0 : 1;
    }
  }
  return std::nullopt;
}

struct BoneName {
  std::string word;  ///< Of bone_words(), or empty.
  std::optional<int> side;
  bool deforms = false;    ///< As Rigify marks the bones that its mesh follows.
  bool is_second = false;  ///< As MikuMikuDance marks, with a D, the legs that copy the others.
  bool is_helper = false;
};

BoneName read_bone_name(std::string_view name) {
  constexpr std::string_view kHelpers =
      "ik fk pole target twist roll ctrl control mch vis tweak end nub share helper";
  NameParts parts = parts_of(in_english(name));
  BoneName read{.side = take_side(parts), .deforms = std::ranges::count(parts, "def") > 0};
  read.is_second = std::ranges::count(parts, "d") > 0;
  read.is_helper =
      name.starts_with("__") || name.find("捩") != std::string_view::npos ||
      std::ranges::any_of(parts, [&](const std::string& part) { return is_among(part, kHelpers); });
  if (read.is_helper) return read;
  while (!parts.empty() &&
         (parts.back()[0] <= '9' || is_among(parts.back(), "bend jnt bind def stretch bone x m d ex")))
    parts.pop_back();
  std::string ending;
  for (; !parts.empty(); parts.pop_back()) {
    if (is_bone_word(ending.insert(0, parts.back()))) read.word = ending;
  }
  return read;
}

/// Rigify numbers the whole trunk as one spine.
void add_rigify_trunk(const Rig& rig, Found& found) {
  const auto named = [&](std::string_view wanted) {
    for (const std::string_view prefix : {"def", ""}) {
      const auto joint = std::ranges::find_if(rig, [&](const RigJoint& any) {
        return plain_name(any.name) == fmt::format("{}{}", prefix, wanted);
      });
      if (joint != rig.end()) return static_cast<int>(joint - rig.begin());
    }
    return -1;
  };
  if (named("spine006") < 0) return;
  for (const auto& [joint, name] :
       {std::pair(kPelvis, "spine"), {kSpine3, "spine003"}, {kNeck, "spine004"}, {kHead, "spine006"}})
    found[joint] = named(name);
}

}  // namespace

std::optional<int> side_in(std::string_view name) {
  return read_bone_name(name).side;
}

bool is_helper(std::string_view name) {
  return read_bone_name(name).is_helper;
}

std::string as_printed(std::string_view name) {
  return std::string(trim(decode_text(printable(name))));
}

Found by_names(const Rig& rig) {
  std::vector<BoneName> names(rig.size());
  std::ranges::transform(rig, names.begin(), read_bone_name, &RigJoint::name);
  Found found;
  found.fill(-1);
  const auto search = [&](Joint left, std::optional<int> side, int below) {
    const auto words = split(bone_words().at(left));
    std::tuple best(true, true, true, std::ssize(words), true);
    int& chosen = found[side == 1 ? kMirrorJoints[left] : left];
    for (int bone = 0; bone < std::ssize(rig); ++bone) {
      const std::tuple doubt(!names[bone].deforms, rig[bone].is_idle, !rig[bone].is_skinned,
                             std::ranges::find(words, names[bone].word) - words.begin(),
                             names[bone].is_second);
      // Below a skin's joint, what is not one is a mesh or a marker.
      if (below >= 0 && rig[below].is_skinned && !rig[bone].is_skinned) continue;
      const bool is_free = std::ranges::count(found, bone) == 0 && is_within(rig, bone, below);
      if (std::get<3>(doubt) == std::ssize(words) || names[bone].side != side || !is_free || doubt >= best)
        continue;
      best = doubt;
      chosen = bone;
    }
    return chosen;
  };
  for (const Joint joint : {kPelvis, kNeck, kHead}) search(joint, std::nullopt, -1);
  for (const int side : {0, 1}) {
    for (const Joint joint : {kLeftKnee, kLeftHip, kLeftElbow, kLeftShoulder, kLeftCollar})
      search(joint, side, -1);
    if (const int ankle = search(kLeftAnkle, side, -1); ankle >= 0) search(kLeftFoot, side, ankle);
    if (const int wrist = search(kLeftWrist, side, -1); wrist >= 0) search(kLeftHand, side, wrist);
  }
  add_rigify_trunk(rig, found);
  return found;
}

}  // namespace terpsi::bone_search

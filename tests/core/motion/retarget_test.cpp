#include "core/motion/retargeting/retarget.hpp"

#include "core/base/text.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Retarget, AZUpRigInInchesGivesTheSameMotion) {
  const Quat to_z_up = from_rotation_vector({kPi / 2, 0, 0});
  const auto converted = [&](const Vec3& metres) -> Vec3 { return to_z_up * metres / 0.0254F; };
  std::vector<RigJoint> rig(kJointCount);
  for (int joint = 0; joint < kJointCount; ++joint)
    rig[joint] = {std::string(kJointNames[joint]), kParents[joint], converted(rest_offset(joint))};
  const Motion truth = walk(1, 0.3F);
  const Motion motion =
      retarget_to_smpl(rig, truth.frames(), 30, [&](Index frame, int joint) -> RigTransform {
        const Pose& pose = truth.poses[frame];
        return {joint == kPelvis ? converted(pose.root) : rig[joint].offset,
                to_z_up * pose.rotations[joint] * to_z_up.conjugate()};
      });
  EXPECT_LT(largest_gap(motion, truth), 1e-4F);
}

/// A humanoid with short thighs, wide hips and twist bones, whose arms hang at 45 degrees. `names` are those
/// of the thigh, shin, foot, toes, collar, upper arm, forearm and hand, with {0} for L and {1} for Left.
Rig stocky_rig(std::string_view names, int spine_bones, bool has_toes = true) {
  const auto parts = split(names, ",");
  Rig rig = {{"floor"}, {"body", 0, {0, 70, 0}, true}};
  for (int bone = 0; bone < spine_bones; ++bone)
    rig.push_back({"", 1 + bone, {0, 36.0F / static_cast<float>(spine_bones), 0}, true});
  const int chest = 1 + spine_bones;
  const auto add = [&](const std::string& name, int parent, const Vec3& offset) {
    rig.push_back({name, parent, offset, true});
    return static_cast<int>(rig.size()) - 1;
  };
  add("", add("", chest, {0, 14, 0}), {0, 8, 1});
  for (const float x : {-1.0F, 1.0F}) {
    const auto name = [&](int part) {
      return fmt::format(fmt::runtime(parts[part]), x > 0 ? "L" : "R", x > 0 ? "Left" : "Right");
    };
    const int knee =
        add(name(1), add(name(0) + "Twist", add(name(0), 1, {10 * x, -4, 0}), {0, -14, 0}), {0, -14, 0});
    const int ankle = add(name(2), knee, {0, -31, -1});
    if (has_toes) add(name(3), ankle, {0, -5, 14});
    const int elbow =
        add(name(6), add(name(5), add(name(4), chest, {3 * x, 10, 0}), {12 * x, 0, 0}), {16 * x, -16, 0});
    const int wrist = add(name(7), add(name(6) + "Twist", elbow, {7 * x, -7, 0}), {7 * x, -7, 0});
    add("", add("", wrist, {5 * x, -5, 0}), {2 * x, -2, 0});
  }
  make_names_unique(rig);
  return rig;
}

constexpr std::string_view kMeaninglessNames = "a{0}1,a{0}2,a{0}3,a{0}4,b{0}1,b{0}2,b{0}3,b{0}4";

TEST(FindBones, KnowsTheUsualToolsNamesAndElseGoesByShape) {
  const std::string conventions = std::string(kMeaninglessNames) + R"(
rig:{1}UpLeg,rig:{1}Leg,rig:{1}Foot,rig:{1}ToeBase,{1}Shoulder,{1}Arm_09,{1}ForeArm,{1}Hand
J_Bip_{0}_UpperLeg,J_Bip_{0}_LowerLeg,{0}_Foot,{0}_ToeBase,{0}_Shoulder,{0}_UpperArm,{0}_LowerArm,{0}_Hand
thigh_{0},calf_{0},foot_{0},ball_{0},clavicle_{0},upperarm_{0},lowerarm_{0},hand_{0}
DEF-thigh.{0},DEF-shin.{0},DEF-foot.{0},DEF-toe.{0},DEF-shoulder.{0},DEF-upper_arm.{0},DEF-forearm.{0},DEF-hand.{0}
{0}ThighBend,{0}Shin,{0}Foot,{0}Toe,{0}Collar,{0}ShldrBend,{0}ForearmBend,{0}Hand
Bip01 {0} Thigh,Bip01 {0} Calf,Bip01 {0} Foot,Bip01 {0} Toe0,{0} Clavicle,{0} UpperArm,{0} Forearm,{0} Hand
{0}femur,{0}tibia,{0}foot,{0}toes,{0}clavicle,{0}humerus,{0}radius,{0}wrist
{1}Hip,{1}Knee,{1}Ankle,{1}Toe,{1}Collar,{1}Shoulder,{1}Elbow,{1}Wrist
{1}Thigh,{1}Shin,{1}Foot,{1}Toe,{1}Shoulder,{1}Arm,{1}ForeArm,{1}Hand
{1} leg,{1} knee,{1} ankle,{1} toe,{1} shoulder,{1} arm,{1} elbow,{1} wrist)";
  for (const std::string_view names : split_lines(conventions)) {
    const Rig rig = stocky_rig(names, 4);
    const BoneMap map = find_bones_at_rest(rig);
    EXPECT_EQ(map.by_shape, names == kMeaninglessNames) << names;
    int part = 0;
    for (const Joint joint :
         {kLeftHip, kLeftKnee, kLeftAnkle, kLeftFoot, kLeftCollar, kLeftShoulder, kLeftElbow, kLeftWrist}) {
      const std::string_view pattern = split(names, ",")[part++];
      EXPECT_EQ(rig.at(map[joint]).name, fmt::format(fmt::runtime(pattern), "L", "Left"));
      EXPECT_EQ(rig.at(map[kMirrorJoints[joint]]).name, fmt::format(fmt::runtime(pattern), "R", "Right"));
    }
    EXPECT_THAT((std::array{map[kPelvis], map[kSpine3], map[kNeck], map[kHead]}),
                testing::ElementsAre(1, 5, 6, 7))
        << names;
  }
}

TEST(FindBones, TakesTheUsersChoicesAndRefusesWhatIsNoHumanoid) {
  Rig rig = stocky_rig(kMeaninglessNames, 2);
  const BoneMap map = find_bones_at_rest(rig, {{kLeftWrist, "bl3 twist"}, {kLeftFoot, ""}});
  EXPECT_EQ(rig.at(map[kLeftWrist]).name, "bL3Twist");
  EXPECT_EQ(map[kLeftFoot], -1);
  EXPECT_THAT(error_of([&] {
                find_bones_at_rest(rig, {{kHead, "skull"}});
              }),
              says("'skull'", "no such bone"));
  EXPECT_THAT(error_of([&] {
                find_bones_at_rest(rig, {{kHead, "aL1"}, {kNeck, "aL1"}});
              }),
              HasSubstr("several joints"));
  rig[2].offset = rig[3].offset = {0, -5, 30};  // on all fours
  EXPECT_THAT(error_of([&] { find_bones_at_rest(rig); }),
              says("not found: left_hip, left_knee", "right_wrist"));
}

TEST(RetargetOnto, LimbsKeepTheirDirectionsAndFeetTheirPlaces) {
  const Motion source = walk(3, 0.35F);
  const auto world = to_world(source);
  for (const int spine_bones : {1, 3, 5}) {
    Rig rig = stocky_rig(kMeaninglessNames, spine_bones, spine_bones != 1);
    // The last faces backwards at rest, and its feet belong to the root as in a rig with IK.
    const BoneMap map = find_bones_at_rest(rig);
    if (spine_bones == 5) {
      for (RigJoint& joint : rig) joint.offset = yaw(kPi) * joint.offset;
      for (const Leg& leg : kLegs) rig[map[leg.ankle]] = {"", 0, rest_pose(rig)[map[leg.ankle]].translation};
    }
    const RigMotion onto = retarget_onto_rig(source, rig, map);
    for (Index frame = 1; frame < source.frames(); ++frame) {
      const RigPose pose = onto.pose_at(frame);
      const auto& at = world[frame].positions;
      for (const Joint end : {kLeftKnee, kRightAnkle, kRightElbow, kLeftWrist}) {
        const Vec3 bone = pose[map[end]].translation - pose[map[kParents[end]]].translation;
        EXPECT_GT(bone.normalized().dot((at[end] - at[kParents[end]]).normalized()),
                  end < kNeck ? 0.97F : 0.9999F)
            << spine_bones;
      }
      if (map[kLeftFoot] < 0 || at[kLeftFoot].y() > 0.03F) continue;
      const Vec3 toe = pose[map[kLeftFoot]].translation;
      EXPECT_LT((horizontal(toe) * 0.817F / 59 - horizontal(at[kLeftFoot])).norm(), 0.002F) << spine_bones;
      EXPECT_NEAR(toe.y(), 2, 0.8);
    }
  }
}

TEST(RetargetOnto, AndBackLosesLittle) {
  const Motion source = walk(3, 0.35F);
  const Rig rig = stocky_rig(kMeaninglessNames, 4);
  const Motion back = retarget_from_rig(retarget_onto_rig(source, rig, find_bones_at_rest(rig))).motion;
  EXPECT_LT(largest_gap(back, source), 0.03F);
  EXPECT_LT(foot_slide(back), 0.002 + foot_slide(source));
}

}  // namespace terpsi::test

#include "core/base/text.hpp"
#include "core/motion/retargeting/retarget.hpp"
#include "io/formats/characters/bone_table.hpp"
#include "io/formats/characters/character.hpp"
#include "io/formats/gltf/gltf_scene.hpp"
#include "io/formats/motion_file.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {
namespace {

/// Each line is a bone, its parent, its offset in centimetres, and a + if a mesh follows it. '?' is the side.
constexpr std::string_view kMmdRig = R"(センター scene 0 64 0
下半身 センター 0 38 0 +
上半身 センター 0 38 0 +
上半身2 上半身 0 11 0 +
首 上半身2 0 20 0 +
頭 首 0 7 0 +
?足 下半身 8 -14 0
?ひざ ?足 0 -39 1
?足首 ?ひざ 0 -39 -3
?つま先 ?足首 0 -9 16
?足D 下半身 8 -14 0 +
?ひざD ?足D 0 -39 1 +
?足首D ?ひざD 0 -39 -3 +
?足先EX ?足首D 0 -8 10 +
?足ＩＫ scene 8 10 -2
?髪1 頭 9 14 -5 +
?髪2 ?髪1 8 -4 -3 +
?髪3 ?髪2 6 -24 -2 +
?髪4 ?髪3 5 -23 -2 +
?髪5 ?髪4 3 -22 -1 +
?髪6 ?髪5 1 -15 0 +
?肩 上半身2 2 17 0 +
?腕 ?肩 10 -1 0 +
?腕捩 ?腕 9 -7 0 +
?ひじ ?腕捩 10 -7 0 +
)";
constexpr std::string_view kHands = "?手首 ?ひじ 17 -13 0 +\n?中指１ ?手首 6 -4 0 +\n";
constexpr std::string_view kLooseFingers = R"(?a ?ひじ 17 -13 0 +
?a2 ?a 6 -4 0 +
?b ?ひじ 17 -13 2 +
?b2 ?b 6 -4 0 +
?c ?ひじ 17 -13 -2 +
?c2 ?c 6 -4 0 +
)";

int node_named(const scene::Scene& figure, std::string_view name) {
  return static_cast<int>(std::ranges::find(figure.nodes, name, &scene::Node::name) - figure.nodes.begin());
}

/// A bone's mesh is a speck in the middle of it, where one of the forearm's length would be.
scene::Scene figure_of(const std::string& bones) {
  scene::Scene figure;
  figure.materials = {{"plain"}};
  for (const std::string_view line : split(bones, "\n")) {
    for (const float x : line[0] == '?' ? std::vector{1.0F, -1.0F} : std::vector{1.0F}) {
      const auto words = split(line);
      const auto sided = [&](std::string_view name) {
        return name[0] == '?' ? (x > 0 ? "左" : "右") + std::string(name.substr(1)) : std::string(name);
      };
      const auto metres = [&](int word) {
        return static_cast<float>(parse_number(words[word]).value()) / 100;
      };
      const int node = figure.add({sided(words[0]),
                                   node_named(figure, sided(words[1])),
                                   {{x * metres(2), metres(3), metres(4)}},
                                   {},
                                   true});
      if (words.back() != "+") continue;
      const Vec3 middle = figure.rest_in_world()[node] * Vec3(x * 0.085F, -0.065F, 0);
      figure.surfaces.push_back({.name = "speck",
                                 .positions = middle.transpose().replicate(3, 1),
                                 .parts = {{0, {0, 1, 2}}},
                                 .weights = {3, {{node, 1}}}});
    }
  }
  return figure;
}

class WildRig : public testing::Test {
 protected:
  [[nodiscard]] RiggedCharacter character(scene::Scene figure, const BoneChoices& choices = {}) const {
    return RiggedCharacter(scratch.file("hero.glb", gltf::file_of(figure).as_glb()), choices);
  }
  static std::string names_of(const RiggedCharacter& hero, std::initializer_list<Joint> joints) {
    std::vector<std::string> names;
    for (const Joint joint : joints) names.push_back(hero.rig().at(hero.bones()[joint]).name);
    return fmt::format("{}", fmt::join(names, " "));
  }
  /// In the middle of a step.
  static RigTransform posed(const RiggedCharacter& hero, std::string_view bone,
                            const Motion& motion = walk(1, 0.4F)) {
    return retarget_onto_rig(motion, hero.rig(), hero.bones())
        .pose_at(8)
        .at(std::ranges::find(hero.rig(), bone, &RigJoint::name) - hero.rig().begin());
  }

  Scratch scratch;
  const std::string whole = std::string(kMmdRig).append(kHands);
};

TEST_F(WildRig, MmdsNamesAreReadAndBothPairsOfLegsDance) {
  const RiggedCharacter hero = character(figure_of(whole));
  EXPECT_FALSE(hero.bones().by_shape);
  EXPECT_EQ(names_of(hero, {kPelvis, kSpine3, kHead, kLeftCollar, kLeftShoulder, kRightElbow, kLeftWrist,
                            kLeftKnee, kRightFoot}),
            "下半身 上半身2 頭 左肩 左腕 右ひじ 左手首 左ひざD 右足先EX");
  for (const std::string bone : {"左ひざ", "右足首"}) {
    EXPECT_LT((posed(hero, bone).translation - posed(hero, bone + "D").translation).norm(), 1e-4F);
    EXPECT_LT(posed(hero, bone).rotation.angularDistance(posed(hero, bone + "D").rotation), 1e-3F);
  }
}

TEST_F(WildRig, BlendersNamesForThemAreReadToo) {
  scene::Scene figure = figure_of(whole);
  for (scene::Node& node : figure.nodes) {
    if (node.name.starts_with("左") || node.name.starts_with("右"))
      node.name = node.name.substr(3) + (node.name.starts_with("左") ? ".L" : ".R");
  }
  EXPECT_EQ(names_of(character(figure), {kLeftShoulder, kRightWrist, kLeftAnkle}), "腕.L 手首.R 足首D.L");
}

TEST_F(WildRig, WithoutNamesHairIsNoArmAndTheLegsAreThoseOfTheMesh) {
  const scene::Scene named = figure_of(whole);
  scene::Scene figure = named;
  for (scene::Node& node : figure.nodes) node.name = fmt::format("n{}", &node - figure.nodes.data());
  EXPECT_EQ(names_of(character(figure), {kLeftShoulder, kRightElbow, kLeftWrist, kLeftKnee}),
            fmt::format("n{} n{} n{} n{}", node_named(named, "左腕"), node_named(named, "右ひじ"),
                        node_named(named, "左手首"), node_named(named, "左ひざD")));
}

TEST_F(WildRig, FingersOnAForearmMoveAsOneHand) {
  const RiggedCharacter hero = character(figure_of(std::string(kMmdRig).append(kLooseFingers)));
  EXPECT_EQ(names_of(hero, {kLeftElbow, kLeftWrist}), "左ひじ 左a");
  Motion motion = walk(1, 0.4F);
  for (Pose& pose : motion.poses) pose.rotations[kLeftWrist] = from_rotation_vector({0, 0, 1});
  EXPECT_NEAR((posed(hero, "左a2", motion).translation - posed(hero, "左b2", motion).translation).norm(),
              0.02, 1e-4);
}

TEST_F(WildRig, AnArmThatEndsWithItsForearmGetsAWristWhereItsMeshEnds) {
  const RiggedCharacter hero = character(figure_of(std::string(kMmdRig)));
  EXPECT_EQ(names_of(hero, {kLeftElbow, kLeftWrist}), "左ひじ 左ひじ_end");
  EXPECT_LT((posed(hero, "右ひじ_end").translation - posed(character(figure_of(whole)), "右手首").translation)
                .norm(),
            1e-3F);
  for (const char* name : {"a.glb", "a.fbx", "a.bvh"}) {
    hero.write(scratch / name, walk(1, 0.4F));
    EXPECT_LT(largest_gap(read_motion(scratch / name).motion, walk(1, 0.4F)), 0.08F) << name;
  }
}

TEST_F(WildRig, WhateverItsBonesAreCalledItsPrintedMapReadsBack) {
  for (const char* name :
       {"none", "None", " a ", "a\nb", "'=a", "#a", "a\u00A0b", "\"", "a,b;c", "-1", ":頭", "\t", "左ひざ"}) {
    scene::Scene figure = figure_of(whole);
    figure.nodes[node_named(figure, "首")].name = name;
    const RiggedCharacter found = character(figure);
    const BoneChoices map = read_bone_map(scratch.file("map.csv", bone_table(found.rig(), found.bones())));
    EXPECT_EQ(character(figure, map).bones().bones, found.bones().bones) << name;
  }
}

TEST_F(WildRig, TwoLegsNeedTwoThighs) {
  scene::Scene figure = figure_of(whole);
  for (scene::Node& node : figure.nodes) {
    if (node.name.ends_with("足") || node.name.ends_with("足D")) node.name = "gone";
    if (node.name.find("ひざ") != std::string::npos) node.parent = node_named(figure, "下半身");
  }
  EXPECT_THAT(error_of([&] { static_cast<void>(character(figure)); }), HasSubstr("were not found"));
}

TEST_F(WildRig, AMapMayNotTakeABoneThatALimbNeeds) {
  EXPECT_THAT(error_of([&] {
                static_cast<void>(character(figure_of(whole), {{kNeck, "左腕捩"}, {kLeftCollar, "左腕"}}));
              }),
              HasSubstr("'左腕捩' to several joints"));
}

TEST_F(WildRig, AMapMaySayThatTheSpineEndsEarly) {
  const RiggedCharacter hero =
      character(figure_of(whole), {{kSpine1, "上半身"}, {kSpine2, "上半身2"}, {kSpine3, ""}});
  EXPECT_EQ(names_of(hero, {kSpine1, kSpine3}), "上半身 上半身2");
}

TEST_F(WildRig, ABvhMayBeInShiftJisAndEndAtItsWrists) {
  character(figure_of(whole)).write(scratch / "a.bvh", walk(1, 0.4F));
  ASSERT_EQ(scratch.python(R"(
import re
text = open('a.bvh', encoding='utf-8').read().replace('左髪1', '左髪ボ')
open('japanese.bvh', 'w', encoding='cp932').write(text)
head = text[:text.index('MOTION')]
head = re.sub(r'JOINT .手首\s*{\s*(OFFSET.*)[^}]*}\s*}\s*}', r'End Site { \1 }', head)
columns = sum(map(int, re.findall(r'CHANNELS (\d)', head)))
open('ends.bvh', 'w', encoding='utf-8').write(head + 'MOTION\nFrames: 1\nFrame Time: 0.1\n' + '0 ' * columns))"),
            0);
  const MotionFile japanese = read_motion(scratch / "japanese.bvh");
  EXPECT_EQ(largest_gap(japanese.motion, read_motion(scratch / "a.bvh").motion), 0);
  EXPECT_EQ(japanese.rig.at(japanese.bones[kLeftElbow]).name, "左ひじ");
  const MotionFile ends = read_motion(scratch / "ends.bvh");
  EXPECT_EQ(ends.rig.at(ends.bones[kLeftElbow]).name + ends.rig.at(ends.bones[kRightWrist]).name,
            "左ひじ右ひじ_End");
}

}  // namespace
}  // namespace terpsi::test

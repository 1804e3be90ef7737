#include "io/formats/characters/character.hpp"
#include "io/formats/fbx/fbx_scene.hpp"
#include "io/formats/gltf/gltf_scene.hpp"
#include "io/formats/images/image.hpp"
#include "io/formats/motion_file.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {
namespace {

/// Red, with this alpha in its right half.
images::Image red(std::uint8_t alpha) {
  return {2, 1, {255, 0, 0, 255, 255, 0, 0, alpha}};
}

class FbxLooks : public testing::Test {
 protected:
  /// One triangle, whose material has the `textures`: each a property and a file.
  scene::Scene triangle(const std::map<std::string, std::string>& textures, std::string_view material = "",
                        std::string_view model = "") {
    std::string objects;
    std::string links;
    int id = 10;
    for (const auto& [property, file] : textures) {
      objects +=
          fmt::format("Texture: {}, \"Texture::\", \"\" {{\nRelativeFilename: \"{}\"\n}}\n", ++id, file);
      links += fmt::format("C: \"OP\",{},3,\"{}\"\n", id, property);
    }
    warnings.clear();
    return fbx::read_figure(scratch.file("source/a.fbx", fmt::format(R"(; FBX 7.4.0 project file
FBXHeaderExtension: {{
FBXVersion: 7400
}}
Objects: {{
Model: 1, "Model::{}", "Mesh" {{
Properties70: {{
{}
}}
}}
Geometry: 2, "Geometry::", "Mesh" {{
Vertices: *9 {{
a: 0,0,0,1,0,0,0,1,0
}}
PolygonVertexIndex: *3 {{
a: 0,1,-3
}}
}}
Material: 3, "Material::", "" {{
ShadingModel: "phong"
Properties70: {{
{}
}}
}}
{}}}
Connections: {{
C: "OO",1,0
C: "OO",2,1
C: "OO",3,1
{}}}
)",
                                                                     name, model, material, objects, links)),
                            [&](std::string_view line) { warnings += line; });
  }

  Scratch scratch;
  std::string name = "hair";
  std::string warnings;
};

TEST_F(FbxLooks, ATextureOfAnyCommonFormatKeepsItsColourAndAlpha) {
  static_cast<void>(scratch.file("red.png", images::as_png(red(100))));
  for (const std::string file : {"a.tga", "a.bmp", "a.tiff", "a.webp", "a.png"}) {
    ASSERT_EQ(scratch.shell(fmt::format(
                  "mkdir -p textures && ffmpeg -v error -i red.png -lossless 1 textures/{}", file)),
              0);
    const scene::Material material = triangle({{"DiffuseColor", "C:\\art\\A" + file.substr(1)}}).materials[0];
    EXPECT_EQ(warnings, "");
    EXPECT_EQ(images::media_type(material.colour_image), "image/png");
    EXPECT_EQ(images::decode(material.colour_image).rgba, red(100).rgba) << file;
    EXPECT_EQ(material.alpha_mode, scene::AlphaMode::kBlend) << file;
  }
}

TEST_F(FbxLooks, TransparencyComesFromAMaskOrANumber) {
  static_cast<void>(scratch.file("source/red.png", images::as_png(red(255))));
  static_cast<void>(
      scratch.file("source/maps/mask.png", images::as_png({2, 1, {255, 255, 255, 255, 0, 0, 0, 255}})));
  EXPECT_EQ(triangle({{"DiffuseColor", "red.png"}}).materials[0].alpha_mode, scene::AlphaMode::kOpaque);
  const scene::Material masked =
      triangle({{"DiffuseColor", "red.png"}, {"TransparentColor", "mask.png"}}).materials[0];
  EXPECT_EQ(images::decode(masked.colour_image).rgba, red(0).rgba);
  EXPECT_EQ(masked.alpha_mode, scene::AlphaMode::kBlend);
  EXPECT_EQ(triangle({}, R"(P: "Opacity", "double", "Number", "", 0.25)").materials[0].colour[3], 0.25F);
  EXPECT_EQ(triangle({}, R"(P: "TransparencyFactor", "Number", "", "A", 0.25)").materials[0].colour[3],
            0.75F);
  EXPECT_EQ(triangle({}, R"(P: "TransparencyFactor", "Number", "", "A", 1)").materials[0].colour[3], 1);
}

TEST_F(FbxLooks, ATextureThatIsLeftOutIsNamedAndLeavesNoBlackFigure) {
  static_cast<void>(scratch.file("source/junk.tga", "no picture"));
  const scene::Scene figure =
      triangle({{"DiffuseColor", "gone.png"}, {"NormalMap", "junk.tga"}, {"SpecularColor", "shine.png"}},
               R"(P: "DiffuseColor", "Color", "", "A", 0, 0, 0)");
  EXPECT_THAT(warnings, testing::AllOf(says("'gone.png'", "neither in the file"),
                                       says("'junk.tga'", "damaged"), HasSubstr("shine.png")));
  EXPECT_GT(figure.materials[0].colour[0], 0.5F);
}

TEST_F(FbxLooks, AHiddenMeshStaysHiddenAndKeepsItsName) {
  name = "\x8D\xB6\x82\xD0\x82\xB4";
  scene::Scene figure = triangle({}, "", R"(P: "Visibility", "Visibility", "", "A", 0)");
  EXPECT_EQ(figure.surfaces.at(0).name, "左ひざ");
  EXPECT_TRUE(fbx::read_figure(scratch.file("b.fbx", fbx::file_of(figure, {})), report_nothing)
                  .surfaces.at(0)
                  .is_hidden);
  const gltf::File glb = gltf::file_of(figure);
  EXPECT_EQ(glb.list("meshes").size(), 1);
  EXPECT_THAT(glb.list("nodes").dump(), testing::Not(HasSubstr("mesh")));
  EXPECT_FALSE(triangle({}).surfaces.at(0).is_hidden);
}

/// Of each vertex: its place, its place in the texture, and its heaviest joint's place.
Matrix vertices_of(const scene::Scene& figure) {
  const scene::Surface& body = figure.surfaces.at(0);
  Matrix rows(body.positions.rows(), 8);
  rows.leftCols(5) << body.positions, body.uvs;
  const auto world = figure.rest_in_world();
  for (Index vertex = 0; vertex < rows.rows(); ++vertex)
    rows.block<1, 3>(vertex, 5) = world[body.weights[vertex][0].first].translation();
  return rows;
}

TEST(PackedGltf, GivesThePlainFigureHoweverItWasPacked) {
  const Scratch scratch;
  ASSERT_EQ(scratch.shell(
                fmt::format("node '{}' . >log", (source_folder() / "tests/clients/figures.mjs").string())),
            0);
  std::string warnings;
  const Motion dance = walk(0.5, 0.3F);
  const auto as_fbx = [&](const std::string& name) {
    RiggedCharacter(scratch / name).write(scratch / "dressed.glb", dance);
    EXPECT_LT(largest_gap(read_motion(scratch / "dressed.glb").motion, dance), 0.05F) << name;
    RiggedCharacter(scratch / "dressed.glb")
        .write_reporting(scratch / "a.fbx", dance, [&](std::string_view line) { warnings += line; });
    return fbx::read_figure(scratch / "a.fbx", report_nothing);
  };
  const scene::Scene plain = as_fbx("plain.glb");
  const Matrix wanted = vertices_of(plain);
  for (const std::string name :
       {"quantised", "meshopt", "meshopt_khr", "draco", "draco_edgebreaker", "webp", "etc1s", "uastc"}) {
    const scene::Scene figure = as_fbx(name + ".glb");
    const Matrix found = vertices_of(figure);
    for (const auto& vertex : wanted.rowwise())
      ASSERT_LT((found.rowwise() - vertex).rowwise().norm().minCoeff(), 2e-3F) << name;
    EXPECT_EQ(figure.surfaces[0].parts.at(0).corners.size(), plain.surfaces[0].parts[0].corners.size())
        << name;
    if (name != "draco_edgebreaker") {
      EXPECT_NEAR(figure.surfaces[0].morphs.at(0).offsets.maxCoeff(), 0.1, 1e-3) << name;
    }
    const auto texture = images::decode(figure.materials.at(0).colour_image).rgba;
    EXPECT_NEAR(texture.at(0), 230, 20) << name;
    EXPECT_LT(texture.back(), 10) << name;
    EXPECT_NE(figure.materials[0].alpha_mode, scene::AlphaMode::kOpaque) << name;
  }
  EXPECT_EQ(warnings, "");
  as_fbx("one.vrm");
  EXPECT_THAT(warnings, says("left out of an FBX", "VRMC_vrm"));
}

}  // namespace
}  // namespace terpsi::test

#include "research/capture/camera.hpp"

#include "tests/support/filming.hpp"

namespace terpsi::test {

constexpr std::string_view kBentCamera =
    R"({"name": "a", "size": [1920, 1080], "matrix": [[1400, 0, 950], [0, 1380, 530], [0, 0, 1]],
        "rotation": [2.9, 0.1, 1.1], "translation": [[-4], [180], [470]],
        "distortions": [-0.2, 0.05, 0.002, -0.003, 0.01, 0.03, 0.02, 0.01]})";

TEST(Cameras, ProjectAsOpenCvDoesBeforeAndAfterSaving) {
  const Scratch scratch;
  const Path file = scratch.file("a.json", fmt::format("[{}]", kBentCamera));
  capture::write_cameras(scratch / "b.json", capture::read_cameras(file));
  for (const Path& each : {file, scratch / "b.json"}) {
    const capture::Camera camera = capture::read_cameras(each).at(0);
    EXPECT_EQ(camera.name, "a");
    // From cv2.projectPoints.
    EXPECT_LT((camera.project({80, 150, -60}) - capture::Pixel(1005.5536, 618.7145)).norm(), 1e-3);
    EXPECT_LT((camera.project({-120, 20, 90}) - capture::Pixel(813.5833, 1138.5006)).norm(), 1e-3);
  }
}

TEST(Cameras, LookAlongTheRayOfAnyPixel) {
  const Scratch scratch;
  const auto camera = capture::read_cameras(scratch.file("a.json", fmt::format("[{}]", kBentCamera))).at(0);
  Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const capture::Pixel pixel = {random.uniform(0, 1920), random.uniform(0, 1080)};
    EXPECT_LT((camera.project(camera.position() + 300 * camera.direction_of(pixel)) - pixel).norm(), 0.01);
  }
  EXPECT_TRUE(camera.direction_of({9e5, -9e5}).allFinite());
}

TEST(Cameras, MayBeGivenByTapeMeasure) {
  const Scratch scratch;
  const auto camera = capture::read_cameras(scratch.file("a.json", R"({"cameras": [
      {"size": [1000, 600], "position": [0, 1, 4], "look_at": [0, 1, 0], "field_of_view": "90"}]})"))
                          .at(0);
  EXPECT_EQ(camera.name, "c01");
  EXPECT_TRUE(camera.project({4, 3, 0}).isApprox(capture::Pixel(1000, 50)));
}

TEST(Cameras, ThatCannotBeAreRefusedByName) {
  const Scratch scratch;
  const auto error_with = [&](std::string_view changes) {
    Json entry = parse_json(kBentCamera);
    entry.merge_patch(parse_json(changes));
    return error_of([&] { capture::read_cameras(scratch.file("room.json", Json::array({entry}).dump())); });
  };
  EXPECT_THAT(error_with(R"({"rotation": null})"), HasSubstr("room.json: camera 'a': it has no 'rotation'"));
  EXPECT_THAT(error_with(R"({"rotation": [1,0,0, 0,1,0, 0,0,-1]})"), HasSubstr("is not a rotation"));
  EXPECT_THAT(error_with(R"({"translation": [1, 2]})"), HasSubstr("must have 3 numbers, not 2"));
  EXPECT_THAT(error_with(R"({"translation": [1, null, "far"]})"), HasSubstr("\"far\" is not a number"));
  EXPECT_THAT(error_with(R"({"matrix": [1400,0,0, 0,1400,0, 960,540,1]})"), HasSubstr("[fx, 0, cx]"));
  EXPECT_THAT(error_with(R"({"matrix": null, "position": [0,4,0], "look_at": [0,0,0], "field_of_view": 60})"),
              HasSubstr("straight up or down"));
  const Path twins = scratch.file("twins.json", fmt::format(R"([{}, {{"name": " a "}}])", kBentCamera));
  EXPECT_THAT(error_of([&] { capture::read_cameras(twins); }), HasSubstr("two cameras are named 'a'"));
}

TEST(Cameras, AreLookedUpInAistsMapping) {
  const Scratch scratch;
  const Path mapping = scratch.file("mapping.txt", "one setting1\r\ntwo setting7_2\r\n");
  EXPECT_EQ(capture::camera_file_for(scratch.folder(), "two"), scratch / "setting7_2.json");
  EXPECT_THAT(error_of([&] { capture::camera_file_for(mapping, "six"); }), says("mapping.txt", "'six'"));
}

}  // namespace terpsi::test

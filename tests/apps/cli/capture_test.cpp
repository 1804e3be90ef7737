#include "core/base/npy.hpp"
#include "core/base/text.hpp"
#include "core/models/model.hpp"
#include "io/formats/motion_file.hpp"
#include "tests/support/filming.hpp"

namespace terpsi::test {

class CapturePage : public testing::Test {
 protected:
  CapturePage() { static_cast<void>(scratch.file("room.json", blocks("json").at(0))); }

  /// The page's fenced blocks in one language.
  static std::vector<std::string> blocks(std::string_view language) {
    const std::string page = read_text(source_folder() / "docs/research/capture.md");
    const std::string fence = fmt::format("```{}\n", language);
    std::vector<std::string> found;
    for (auto at = page.find(fence); at != std::string::npos; at = page.find(fence, at)) {
      at += fence.size();
      found.push_back(page.substr(at, page.find("```", at) - at));
    }
    return found;
  }

  /// Leaves what the detector would, from cameras that are not quite where the page has them.
  void shoot(const std::string& take, const Motion& motion) const {
    Random random(1);
    auto cameras = capture::read_cameras(scratch / "room.json");
    for (auto& camera : cameras) camera = put_off(camera, random);
    for (const auto& view : film(keypoints_of(motion), cameras))
      write_openpose(scratch / "keypoints" / take / view.camera.name, view.camera.name, view.keypoints);
  }

  [[nodiscard]] int run(const std::string& script) const {
    return scratch.shell(fmt::format("PATH='{}':\"$PATH\" bash -e '{}' >out 2>err", program_folder().string(),
                                     scratch.file("script", script).string()));
  }

  Scratch scratch;
};

TEST_F(CapturePage, ItsCommandsLeadFromFootageToATunedModel) {
  std::filesystem::copy_file(source_folder() / "demo/song.opus", scratch / "song.mp3");
  for (const int take : {1, 2}) {
    shoot(fmt::format("take{}", take), wander(6, 0.4 + 0.2 * take));
    ASSERT_EQ(
        run(fmt::format("mkdir -p footage/take{0}; ffmpeg -ss {0} -t 6 -i song.mp3 footage/take{0}/front.mp4",
                        take)),
        0);
  }
  Json settings = parse_json(blocks("json").at(1));
  settings.at("prior").at("schedule").at("steps") = 2;
  static_cast<void>(scratch.file("tune.json", settings.dump()));
  for (const std::string& commands : blocks("sh"))
    ASSERT_EQ(run(commands), 0) << commands << read_file(scratch / "err");

  EXPECT_EQ(read_motion(scratch / "groove/take2.pkl").motion.frames(), 360);
  EXPECT_EQ(capture::read_cameras(scratch / "refined.json").size(), 4);
  EXPECT_THAT(read_file(scratch / "views.png"), testing::StartsWith("\x89PNG"));
  const Corpus corpus = read_corpus(scratch / "groove.corpus");
  EXPECT_EQ(std::ranges::count(corpus.clips, true, &Clip::held_out), 1);
  EXPECT_THAT(names_of(load_model(scratch / "tuned/model.safetensors")->spec().styles),
              testing::ElementsAre("groove"));
  EXPECT_GT(limb_steps(read_motion(scratch / "dance.glb").motion).mean(), 0.003);
}

TEST_F(CapturePage, TheReportIsJsonAndAFailureWritesNoMotion) {
  shoot("take", wander(2));
  const std::string command = "terpsi reconstruct keypoints/take/ --cameras room.json -o a.bvh ";
  ASSERT_EQ(run(command + "--fps 30 --keypoints-out a.npy --json"), 0) << read_file(scratch / "err");
  EXPECT_LT(parse_json(read_file(scratch / "out")).at("views").at(3).at("mpjpe_2d"), 3);
  EXPECT_EQ(read_npy(scratch / "a.npy").shape, (Shape{60, 17, 3}));
  const std::string earlier = read_file(scratch / "a.bvh");
  for (const auto& [arguments, message] : std::map<std::string, std::string>{
           {"--views front,right --fixed-cameras --fixed-timing --reprojection why.png",
            "the views do not agree"},
           {"--views front", "only one view"},
           {"--time-of roof", "named 'roof'"},
           {"--cameras-out room.json", "room.json: is also the input"},
           {"-o a.png --reprojection ./a.png", "is named for two outputs"}}) {
    EXPECT_EQ(run(command + arguments), 1) << arguments;
    EXPECT_THAT(read_file(scratch / "err"), HasSubstr(message));
    EXPECT_EQ(read_file(scratch / "a.bvh"), earlier);
  }
  EXPECT_TRUE(std::filesystem::exists(scratch / "why.png"));
}

}  // namespace terpsi::test

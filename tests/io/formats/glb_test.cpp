#include "io/formats/gltf/glb.hpp"

#include "io/formats/motion_file.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Glb, ReadsBackWhatWasWritten) {
  const Scratch scratch;
  const Motion motion = random_motion(1, 5);
  write_glb(scratch / "a.glb", motion);
  EXPECT_LT(largest_gap(read_glb(scratch / "a.glb"), motion), 1e-3F);
  EXPECT_LT(largest_gap(read_animation(scratch / "a.glb", "Dance").motion, motion), 1e-3F);
  EXPECT_THAT(error_of([&] { read_glb(scratch / "a.glb", "walk"); }),
              says("no animation 'walk'", "it has dance"));
}

TEST(Glb, ADamagedFileIsNamed) {
  const Scratch scratch;
  write_glb(scratch / "a.glb", walk(1, 0.1F));
  const std::string whole = read_file(scratch / "a.glb");
  for (const std::size_t size : {3UL, 19UL, 200UL, whole.size() - 40}) {
    const Path cut = scratch.file("cut.glb", whole.substr(0, size));
    EXPECT_THAT(error_of([&] { read_glb(cut); }), HasSubstr("cut.glb: ")) << size;
  }
}

TEST(Glb, RigsWithTheirOwnBoneAxesStandAsTheyShould) {
  SKIP_WITHOUT_REFERENCE_DATA();
  const Scratch scratch;
  ASSERT_EQ(scratch.shell(fmt::format("tar -xf '{}' --wildcards '*.glb' --transform 's|.*/||'",
                                      (reference_data() / "actions.tar.xz").string())),
            0);
  for (const auto& [file, animation] : {std::pair("human-base-animations.glb", "T-Pose"),
                                        std::pair("human-addon-animations.glb", "Rest Pose")}) {
    const auto at = to_world(read_glb(scratch / file, animation).poses.front()).positions;
    EXPECT_NEAR(at[kHead].y(), 1.55, 0.1) << file;
    EXPECT_GT(at[kLeftWrist].x(), 0.6) << file;
    EXPECT_GT(at[kLeftFoot].z() - at[kLeftAnkle].z(), 0.08) << file;
  }
}

}  // namespace terpsi::test

#include "io/formats/bvh/bvh.hpp"
#include "io/formats/gltf/glb.hpp"
#include "tests/apps/cli/command.hpp"

namespace terpsi::test {

TEST_F(Command, NoOutputReplacesAFileThatItReads) {
  std::filesystem::create_directory(scratch / "c");
  write_bvh(scratch / "c/a.bvh", walk(3, 0.3F));
  write_glb(scratch / "hero.glb", walk(1, 0));
  static_cast<void>(scratch.file("c/captions.csv", "file,caption\na.bvh,walk\n"));
  static_cast<void>(scratch.file("c/a.csv", "0.5\n1\n1.5\n"));
  static_cast<void>(scratch.file("map.png", "joint,bone\nneck,none\n"));
  ASSERT_EQ(scratch.shell(
                "ln -s c/a.bvh soft.bvh && ln c/a.bvh hard.bvh && ln c/a.csv beats.npy && cp -r c before"),
            0);
  for (const char* arguments :
       {"prepare c -o c/a.bvh", "prepare c -o c/captions.csv", "prepare c -o soft.bvh",
        "eval c --no-models -o c/a.csv", "eval c --no-models -o c/captions.csv", "convert c/a.bvh hard.bvh",
        "convert soft.bvh c/../c/a.bvh", "convert c/a.bvh map.png --character hero.glb --bone-map map.png",
        "analyze song.opus --beats c/a.csv --features fact35 -o beats.npy",
        "align c/a.bvh song.opus -o new.bvh --beats c/a.csv -o beats.npy"}) {
    EXPECT_EQ(terpsi(arguments), 1) << arguments;
    EXPECT_THAT(printed("err"), HasSubstr("is also the input")) << arguments;
  }
  EXPECT_EQ(scratch.shell("diff -r c before && ! test -e new.bvh && grep -q neck map.png"), 0);
  for (int run = 0; run < 2; ++run) {
    EXPECT_EQ(terpsi("prepare c -o c/corpus.safetensors"), 0) << printed("err");
    EXPECT_EQ(terpsi("eval c --no-models -o c/report.csv"), 0) << printed("err");
  }
}

TEST_F(Command, ARunOutlivesItsStandardError) {
  const std::string dance = program() + " dance song.opus --duration 2 -o";
  ASSERT_EQ(scratch.shell(dance + " plain.bvh >out 2>err"), 0);
  ASSERT_NE(printed("err"), "");
  ASSERT_EQ(scratch.python(fmt::format(R"(
import os, subprocess
reader, writer = os.pipe()
os.close(reader)
subprocess.run("{} piped.bvh >out", shell=True, stderr=writer, check=True))",
                                       dance)),
            0);
  EXPECT_EQ(scratch.shell(fmt::format("{0} full.bvh >out 2>/dev/full && {0} closed.bvh >out 2>&-", dance)),
            0);
  for (const char* name : {"piped.bvh", "full.bvh", "closed.bvh"})
    EXPECT_EQ(printed(name), printed("plain.bvh")) << name;
  EXPECT_EQ(scratch.shell(program() + " dance missing.mp3 2>/dev/full"), 1);
}

}  // namespace terpsi::test

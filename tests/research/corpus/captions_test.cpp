#include "research/corpus/captions.hpp"

#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(CaptionTables, OtherHeadingsAreReadOrWarnedOf) {
  const Scratch scratch;
  std::string warnings;
  const auto captions = read_captions_with(
      scratch.file("c.csv", "Motion,Prompt,start_time,End (s),speed\na.bvh,kick,0.5,1.5,2\n"), {},
      [&](std::string_view line) { warnings += line; });
  EXPECT_EQ(captions.at(0).start, 0.5);
  EXPECT_EQ(captions.at(0).end, 1.5);
  EXPECT_THAT(warnings, says("c.csv: the column 'speed' is not read", "start, end"));
}

TEST(CaptionTables, FilesAreFoundHoweverTheirNamesAreStored) {
  const Scratch scratch;
  const std::vector files = {scratch.file("#a.bvh", "x"), scratch.file("Takes/fouette\u0301.bvh", "x"),
                             scratch.file("踢腿.bvh", "x")};
  const auto files_in = [&](const char* table) {
    std::vector<Path> found;
    for (const Caption& caption : read_captions(scratch.file("c.csv", table), {}))
      found.push_back(caption.file);
    return found;
  };
  EXPECT_EQ(files_in("file,caption\n#a.bvh,a\n#1 gone.bvh,b\ntakes\\Fouett\u00E9.bvh,c\n踢腿.bvh,d\n"),
            files);
  EXPECT_THAT(files_in("file,caption\n\xCC\xDF\xCD\xC8.bvh,kick\n"), testing::ElementsAre(files[2]));
}

}  // namespace terpsi::test

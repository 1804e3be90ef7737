#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Files, AnAbandonedWriteLeavesTheOldFileAndNothingElse) {
  const Scratch scratch;
  const Path file = scratch.file("out.txt", "old");
  {
    AtomicFile output(file);
    output.append("new");
    EXPECT_EQ(read_file(file), "old");
  }
  EXPECT_EQ(read_file(file), "old");
  EXPECT_EQ(scratch.file_count(), 1);
}

TEST(Files, ReplacingKeepsLinksAndPermissions) {
  const Scratch scratch;
  const Path file = scratch.file("real", "old");
  const auto private_file = std::filesystem::perms::owner_read | std::filesystem::perms::owner_write;
  std::filesystem::permissions(file, private_file);
  std::filesystem::create_symlink(file, scratch / "link");
  write_file(scratch / "link", "new");
  EXPECT_EQ(read_file(file), "new");
  EXPECT_TRUE(std::filesystem::is_symlink(scratch / "link"));
  EXPECT_EQ(std::filesystem::status(file).permissions(), private_file);
}

TEST(Files, ErrorsNameTheFileAndTheCause) {
  const Scratch scratch;
  EXPECT_THAT(error_of([&] { read_file(scratch / "absent"); }), says("absent", "No such file"));
  EXPECT_THAT(error_of([&] { read_file(scratch.file("blank", "")); }), says("blank", "is empty"));
  EXPECT_THAT(error_of([&] { read_file(scratch.folder()); }), HasSubstr("is a folder"));
  EXPECT_THAT(error_of([&] { write_file(scratch / "no/out", ""); }), says("no/out", "folder does not exist"));
  EXPECT_THAT(error_of([&] { write_file(scratch.folder(), ""); }), HasSubstr("is a folder"));
  std::filesystem::resize_file(scratch / "blank", limits::kFileBytes + 1);
  EXPECT_THAT(error_of([&] { read_file(scratch / "blank"); }), HasSubstr("2 GiB"));
  EXPECT_THAT(error_of([&] { read_tensor_file(scratch / "blank"); }), HasSubstr("2 GiB"));
  // A checkpoint of mcm's paper preset is as large as this.
  const Path tensors = scratch.file("tensors", "12345678{}");
  std::filesystem::resize_file(tensors, limits::kFileBytes + 1);
  EXPECT_EQ(read_tensor_file(tensors).size(), limits::kFileBytes + 1);
  std::filesystem::resize_file(tensors, limits::kTensorFileBytes + 1);
  EXPECT_THAT(error_of([&] { read_tensor_file(tensors); }), HasSubstr("16 GiB"));
}

}  // namespace terpsi::test

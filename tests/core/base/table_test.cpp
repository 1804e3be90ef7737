#include "core/base/table.hpp"

#include "tests/support/support.hpp"

namespace terpsi::test {
namespace {

std::string table_as_text(std::string_view bytes) {
  const Scratch scratch;
  std::string text;
  for (const TableRow& row :
       read_table(scratch.file("t.csv", bytes), {{"file", "", true}, {"caption", "text"}}))
    text += fmt::format("{}={}/", row.cells.at("file"), row.cells.at("caption"));
  return text;
}

}  // namespace

TEST(Table, IsTheSameHoweverASpreadsheetSavesIt) {
  for (const char* bytes : {"file,caption\na,\"jeté, \"\"high\"\"\"\nb,\n",
                            "\xEF\xBB\xBF\"Caption \";FILE\r\n\"jeté, \"\"high\"\"\";a\r\n;\r\n;b",
                            "My takes\n\nfile\tnotes\tText\n a \tx\tjet\xE9, \"high\"\n# later\nb\n",
                            "sep=;\rfile;caption;;\ra;jeté, \"high\";;\rfile;caption\rb;;;;\r"}) {
    EXPECT_EQ(table_as_text(bytes), "a=jeté, \"high\"/b=/") << bytes;
  }
}

TEST(Table, AFaultIsNamedWithItsLine) {
  const auto fault = [](const char* bytes) { return error_of([&] { table_as_text(bytes); }); };
  EXPECT_THAT(fault("a,b\n"), says("t.csv", "headings with 'file'"));
  EXPECT_THAT(fault("file,caption\na,\"two\nlines\"\nb,run, jump\n"), says("line 4 has 3 cells", "quotes"));
  EXPECT_THAT(fault("file,caption\na,\"run\n"), says("line 2", "never closed"));
  EXPECT_THAT(fault("file,caption\n,run\n"), says("t.csv", "line 2 has no file"));
}

TEST(Table, ARowMayStartWithAHash) {
  EXPECT_EQ(table_as_text("file,caption\n#1 kick,a\n#old,b\n# it's \"odd\n#2\n"), "#1 kick=a/#2=/");
  EXPECT_EQ(table_as_text("ＦＩＬＥ，caption\na，b\n"), "a=b/");
  EXPECT_EQ(table_as_text("| file | caption |\n| --- | --- |\n| a | b |\n"), "a=b/");
}

}  // namespace terpsi::test

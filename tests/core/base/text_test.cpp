#include "core/base/text.hpp"

#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Text, EncodingsAndLineEndsGiveTheSameText) {
  using namespace std::string_view_literals;
  for (const auto bytes : {"a\nb"sv, "a\r\nb"sv, "a\rb"sv,
                           "\xEF\xBB\xBF"
                           "a\nb"sv,
                           "\xFF\xFE"
                           "a\0\n\0b\0"sv,
                           "\xFE\xFF\0a\0\n\0b"sv, "a\0\r\0\n\0b\0"sv}) {
    EXPECT_EQ(decode_text(bytes), "a\nb");
  }
}

TEST(Text, LettersBeyondAsciiSurviveEveryEncoding) {
  using namespace std::string_view_literals;
  EXPECT_EQ(decode_text("\xFF\xFE\xE9\0\x3D\xD8\x83\xDC"sv), "é💃");
  EXPECT_EQ(decode_text("\xFE\xFF\0\xE9\xD8\x3D\xDC\x83"sv), "é💃");
  EXPECT_EQ(decode_text("\x80 \x81 \x9F \xE9"), "€ ? Ÿ é");
  for (const auto bytes : {"\xFF\xFE\x3D\xD8"sv, "\xFF\xFE\x83\xDC"sv, "\xFF\xFEx"sv})
    EXPECT_THAT(error_of([&] { return decode_text(bytes); }), says("byte 2", "UTF-16LE"));
}

TEST(Text, TimesAreReadAsPeopleTypeThem) {
  EXPECT_EQ(parse_time("6"), 6);
  EXPECT_EQ(parse_time("6,5"), 6.5);
  EXPECT_EQ(parse_time("1:06.5"), 66.5);
  EXPECT_EQ(parse_time("1:01:06"), 3666);
  for (const char* wrong :
       {"", "-1", "-0:05", "1:60", "1::2", ":5", "1.5:00", "nan", "inf", "6s", "1:2:3:4"}) {
    EXPECT_EQ(parse_time(wrong), std::nullopt) << wrong;
  }
  EXPECT_EQ(format_time(66.4), "1:06");
}

TEST(Text, SettingsThatDoNotExistOrFitAreNamed) {
  const Json defaults = parse_json(R"({"a": {"count": 1, "rate": 0.5}})");
  EXPECT_EQ(overridden(defaults, parse_json(R"({"a": {"count": 1e0, "rate": 2}})")),
            parse_json(R"({"a": {"count": 1, "rate": 2}})"));
  EXPECT_THAT(error_of([&] { overridden(defaults, parse_json(R"({"a": {"cuont": 2}})")); }),
              says("a.cuont", "count, rate"));
  EXPECT_THAT(error_of([&] { overridden(defaults, parse_json(R"({"a": {"count": 1.5}})")); }),
              says("a.count", "whole number"));
  EXPECT_THAT(error_of([&] { parse_json(std::string(1000, '[')); }), HasSubstr("deeper than 256"));
}

TEST(Text, WindowsLettersBecomeUtf8AndExcerptsKeepThem) {
  EXPECT_EQ(decode_text("jet\xE9 \x96 \x93pli\xE9\x94"), "jeté – “plié”");
  EXPECT_EQ(decode_text("jeté\xA0pli\xE9"), "jeté plié");
  EXPECT_EQ(count_characters("jeté 跳"), 6);
  EXPECT_EQ(excerpt("jeté 跳\x1B[2J\xFF"), "jeté 跳?[2J?");
}

TEST(Text, IsReadInTheCodePageThatItWasSavedIn) {
  const std::multimap<std::string, std::string> texts = {{"cp932", "JOINT 左手ボーン {"},
                                                         {"cp932", "頭"},
                                                         {"cp932", "腕.L,表\\"},
                                                         {"cp932", "ｾﾝﾀｰ,左足,右足,左ひざ,右ひざ,上半身"},
                                                         {"gbk", "c/踢腿.bvh,kick"},
                                                         {"gbk", "跳,jump"},
                                                         {"gbk", "左脚向前踢两次，然后转身"},
                                                         {"cp949", "두 번 뛴다"},
                                                         {"cp1252", "don’t spin"},
                                                         {"cp1252", "Größe, jeté"},
                                                         {"cp1252", "AÇÃO à droite"},
                                                         {"utf-8", "左ひざ, jeté"}};
  const Scratch scratch;
  for (const auto& [page, text] : texts) {
    static_cast<void>(scratch.file("in", text));
    ASSERT_EQ(scratch.python(fmt::format(
                  "open('out', 'wb').write(open('in', 'rb').read().decode().encode('{}'))", page)),
              0);
    EXPECT_EQ(read_text(scratch / "out"), text) << page;
    EXPECT_NO_THROW(require_known_encoding(scratch / "out")) << text;
  }
  const Path cyrillic = scratch.file("ru.csv", "a,\xEF\xF0\xFB\xE6\xEE\xEA \xE2\xEB\xE5\xE2\xEE");
  EXPECT_THAT(error_of([&] { require_known_encoding(cyrillic); }), says("ru.csv", "UTF-8"));
}

}  // namespace terpsi::test

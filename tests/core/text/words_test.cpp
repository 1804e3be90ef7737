#include "core/text/words.hpp"

#include "core/text/prompt.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Words, AreUnderstoodHoweverTheyAreTyped) {
  const Vocabulary vocabulary(
      Vocabulary::gather({"A person spins", "spin", "cartwheel", "jeté on one foot"}));
  ASSERT_EQ(vocabulary.size(), 5);
  const std::map<std::string, std::vector<std::string>> forms = {
      {"spin",
       {"SPINNING!", "she spun", "“Spins”", "twirls", "do a pirouette…", "ｓｐｉｎ", "he’s whirling 💃"}},
      {"cartwheel", {"Cartwheels", "cart‑wheel", "cart wheeled", "cart\u00ADwheel"}},
      {"jete one foot", {"JETÉS—single feet", "jete\u0301, one-footed"}}};
  for (const auto& [plain, typed] : forms) {
    for (const std::string& text : typed) {
      EXPECT_EQ(vocabulary.read(text).words, vocabulary.read(plain).words) << text;
      EXPECT_THAT(vocabulary.read(text).unknown, testing::IsEmpty()) << text;
    }
  }
  EXPECT_THAT(vocabulary.read("spin madly, madly 跳").unknown, testing::ElementsAre("madly", "跳"));
  EXPECT_THAT(vocabulary.nearest("cartweels", 1), testing::ElementsAre("cartwheel"));
  EXPECT_THAT(vocabulary.nearest("sipn", 1), testing::ElementsAre("spin"));
}

TEST(Words, SidesChangePlacesInAMirror) {
  EXPECT_EQ(mirrored_text("Kick LEFT, then turn counter-clockwise to the right, upright"),
            "kick right then turn clockwise left upright");
}

TEST(Prompts, RangesAreReadAsPeopleTypeThem) {
  for (const char* typed : {"66-69.5: sit 2", "1:06-1:09.5:sit 2", " 1:06 – 1:09,5 : sit 2 ",
                            "66s—69.5s sit 2", "From 66 to 69.5 seconds: sit 2", "[0:01:06..69.5] sit 2",
                            "“66−69.5：sit 2", "66\u00A0-\u00A069.5 sit 2"}) {
    const Prompt prompt = parse_prompt(typed);
    EXPECT_EQ(quote_prompt(prompt), "'66-69.5: sit 2'") << typed;
  }
  EXPECT_EQ(quote_prompt(parse_prompt("6-9:360 spin")), "'6-9: 360 spin'");
  for (const char* typed : {"", "jump", "6: jump", "6-: jump", "-3-4: jump", "1:75-2:00: jump"})
    EXPECT_THAT(error_of([&] { parse_prompt(typed); }), HasSubstr("must start with its range")) << typed;
  EXPECT_THAT(error_of([] { parse_prompt("6-9: "); }), HasSubstr("does not say what to do"));
}

TEST(Prompts, MayTouchButNotOverlapOrRunBackwards) {
  EXPECT_EQ(in_order({{9, 12, "b"}, {6, 9, "a"}}).front().text, "a");
  EXPECT_THAT(error_of([] {
                in_order({{8, 12, "b"}, {6, 9, "a"}});
              }),
              says("'6-9: a' and '8-12: b'", "overlap"));
  EXPECT_THAT(error_of([] { in_order({{9, 6, "a"}}); }), says("'9-6: a'", "backwards"));
  EXPECT_THAT(error_of([] { in_order({{6, 6, "a"}}); }), HasSubstr("empty range"));
}

TEST(Prompts, MayBeTypedOnAJapaneseOrChineseKeyboard) {
  for (const char* typed : {"６６－６９．５：ｊｕｍｐ", "66〜69.5：jump", "66ー69。5　jump",
                            "1分06秒～1分9。5秒: jump", "【66—69.5】jump", "66秒から69.5秒まで、jump",
                            "从66到69.5秒：jump", "１：０６〜１：０９．５：jump"}) {
    const Prompt prompt = parse_prompt(typed);
    EXPECT_EQ(fmt::format("{}-{} {}", prompt.from, prompt.to, prompt.text), "66-69.5 jump") << typed;
  }
}

}  // namespace terpsi::test

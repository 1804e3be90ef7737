#include "core/text/script.hpp"

#include "core/base/text.hpp"
#include "core/text/word_pieces.hpp"
#include "core/text/words.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {
namespace {

/// Steps stand between " > ", and what is done at once between " + ".
std::string outline_of(std::string_view sentence) {
  const Script script = script_of(sentence, [](const std::string& text) {
    return std::ranges::any_of(words_of(text), [](const std::string& word) {
      return is_among(word, "wave waving clap arm arms hand hands");
    });
  });
  std::vector<std::string> steps;
  for (const auto& step : script.steps) {
    std::vector<std::string> deeds;
    deeds.reserve(step.size());
    for (const Deed& deed : step) {
      deeds.push_back(deed.text + (deed.times > 0 ? fmt::format(" x{}", deed.times) : "") +
                      (deed.is_kept_up ? " ..." : "") +
                      (deed.seconds ? fmt::format(" {}s", *deed.seconds) : ""));
    }
    steps.push_back(fmt::format("{}", fmt::join(deeds, " + ")));
  }
  for (const std::string& text : script.avoided) steps.push_back("not " + text);
  return fmt::format("{}", fmt::join(steps, " > "));
}

void expect_outlines(const std::map<std::string, std::string>& outlines) {
  for (const auto& [sentence, outline] : outlines) EXPECT_EQ(outline_of(sentence), outline) << sentence;
}

}  // namespace

TEST(Script, JoiningWordsGiveTheOrder) {
  expect_outlines({{"Squat, then JUMP!", "squat > jump"},
                   {"kick, spin and bow", "kick > spin > bow"},
                   {"hop -> kneel; bow", "hop > kneel > bow"},
                   {"spin after a kick", "a kick > spin"},
                   {"Before you wave, jump", "jump > you wave"},
                   {"hop on the left foot, then the right", "hop on the left foot > hop on the right foot"},
                   {"swing back and forth", "swing back and forth"},
                   {"kneel and hold it", "kneel and hold it"}});
}

TEST(Script, ArmsGoWithLegs) {
  expect_outlines({{"wave while walking", "walking + wave"},
                   {"walk and clap", "walk + clap"},
                   {"walk and jump", "walk > jump"},
                   {"spin with arms out", "spin + arms out"},
                   {"kick with the left leg", "kick with the left leg"},
                   {"wave with the left hand", "wave with the left hand"},
                   {"spin while jumping", "spin while jumping"}});
}

TEST(Script, CountsAndLengthsAreTakenOut) {
  expect_outlines({{"jump twice", "jump x2"},
                   {"kick 3x", "kick x3"},
                   {"two high kicks", "high kicks x2"},
                   {"hop six times", "hop x6"},
                   {"hop 100 times", "hop x100"},
                   {"keep kicking", "kicking ..."},
                   {"don't stop jumping", "jumping ..."},
                   {"kneel for 3 seconds", "kneel 3s"},
                   {"take three steps back", "take three steps back"},
                   {"one arm up", "one arm up"},
                   {"turn 45 degrees", "turn 45 degrees"}});
}

TEST(Script, WhatIsForbiddenIsNoStep) {
  expect_outlines({{"Don’t jump", "not jump"},
                   {"don't run, walk", "walk > not run"},
                   {"kick without turning", "kick > not turning"},
                   {"stop spinning", "not spinning"},
                   {"don't move", "freeze"}});
}

TEST(Script, AnyRunOfWordsIsRead) {
  const auto words =
      split("then and with not left arm jump , . 2 times keep for seconds the while after it x");
  Random random(0);
  for (int trial = 0; trial < 500; ++trial) {
    std::string sentence;
    for (int count = random.below(9); count > 0; --count)
      sentence += fmt::format("{} ", words[random.below(std::ssize(words))]);
    for (const auto& step :
         script_of(sentence, [](const auto& text) { return text.size() % 2 == 0; }).steps) {
      ASSERT_FALSE(step.empty()) << sentence;
      for (const Deed& deed : step) EXPECT_FALSE(words_of(deed.text).empty()) << sentence;
    }
  }
}

TEST(WordPieces, SpellAWordWithTheLongestFirst) {
  const WordPieces pieces(WordPieces::list_of({"[PAD]", "jump", "ju", "##mp", "##ing", "##s", "Ü", "left"}));
  EXPECT_EQ(pieces.size(), 9);
  EXPECT_THAT(pieces.spell("jumpings"), testing::ElementsAre(3, 6, 7));
  EXPECT_THAT(pieces.spell("jumpy"), testing::ElementsAre(WordPieces::kUnknown));
  EXPECT_THAT(pieces.read("A person JUMPS left!", 9),
              testing::ElementsAre(WordPieces::kStart, 3, 7, 8, WordPieces::kEnd));
  EXPECT_THAT(pieces.read("jump jump jump", 4),
              testing::ElementsAre(WordPieces::kStart, 3, 3, WordPieces::kEnd));
}

}  // namespace terpsi::test

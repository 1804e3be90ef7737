#include "core/base/text.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

class Typing : public testing::Test {
 protected:
  /// All that a script prints, and then its status.
  [[nodiscard]] std::string said(std::string_view script) const {
    static_cast<void>(
        scratch.shell(fmt::format("(PATH='{}':\"$PATH\" bash '{}'; echo $?) >out 2>&1",
                                  program_folder().string(), scratch.file("script", script).string())));
    return read_file(scratch / "out");
  }

  Scratch scratch;
};

TEST_F(Typing, EveryCommandsHelpHasAnExampleOfIt) {
  const std::string listed = said("terpsi __complete ''");
  auto commands = split(listed);
  commands.pop_back();
  EXPECT_THAT(commands, testing::IsSupersetOf({"dance", "studio", "train"}));
  for (const std::string_view command : commands)
    EXPECT_THAT(said(fmt::format("terpsi help {}", command)),
                testing::ContainsRegex(fmt::format("Example: .*terpsi {} .*\n0\n", command)));
}

TEST_F(Typing, AMistakeGetsWhatWasLikelyMeant) {
  for (const auto& [typed, answer] : std::map<std::string, std::string>{
           {"dnace a.mp3", "'dnace' is not a command; did you mean 'dance'?"},
           {"analyse", "'analyse' is not a command; did you mean 'analyze'?"},
           {"evaluation", "'evaluation' is not a command; did you mean 'eval'?"},
           {"a.mp3", "'a.mp3' is not a command; did you mean 'terpsi dance a.mp3'?"},
           {"juggle", "'juggle' is not a command; 'terpsi --help' lists them"},
           {"dance a.mp3 --stile=lock", "'--stile' is not an option; did you mean '--style'?"},
           {"demo --loud", "'--loud' is not an option; 'terpsi demo --help' lists them"}})
    EXPECT_EQ(said("terpsi " + typed), fmt::format("terpsi: {}\n2\n", answer));
}

TEST_F(Typing, BashCompletesCommandsOptionsAndValues) {
  for (const auto& [typed, offered] :
       std::map<std::string, std::string>{{"co", "completion convert"},
                                          {"dance a.mp3 --see", "--seed --seed-motion"},
                                          {"dance --model m", "mcm"},
                                          {"dance --model tm2d --style s", "street-jazz"},
                                          {"dance --style s", "salsa street-jazz"},
                                          {"eval --protocol ''", "bailando corrected fact"},
                                          {"train t", "tm2d"},
                                          {"dance a.mp3 -o ''", ""}}) {
    EXPECT_EQ(said(fmt::format("source <(terpsi completion bash); COMP_WORDS=(terpsi {}); "
                               "COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _terpsi; echo \"${{COMPREPLY[*]}}\"",
                               typed)),
              offered + "\n0\n");
  }
}

}  // namespace terpsi::test

#include "research/metrics/captions.hpp"

#include "research/metrics/music.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

// The expected tokens and scores are pycocoevalcap 1.2's for the same sentences.

TEST(Captions, AreTokenisedAsPycocoevalcapDoes) {
  const std::map<std::string, std::string> cases = {
      {"A person doesn't walk; he can't, won't and cannot.",
       "a person does n't walk he ca n't wo n't and can not"},
      {"The dancer’s arms (both) swing -- slowly... then stop!",
       "the dancer 's arms -lrb- both -rrb- swing slowly then stop"},
      {"A lo-fi beat at 92.5 BPM, in 4/4, and/or 1,000 bars.",
       "a lo-fi beat at 92.5 bpm in 4/4 and/or 1,000 bars"},
      {"An R&B song from the '90s with rock 'n' roll, drum&bass",
       "an r&b song from the '90s with rock 'n' roll drum & bass"},
      {"Turns 180°, e.g. \"left\",then -5 steps, etc.", "turns 180 ° e.g. left then -5 steps etc."},
      {"ÉCOLE — really?!", "école really ?!"}};
  for (const auto& [text, tokens] : cases)
    EXPECT_EQ(fmt::format("{}", fmt::join(metrics::caption_tokens(text), " ")), tokens);
}

TEST(Captions, ScoreAsPycocoevalcapDoes) {
  const auto item = [](std::string_view candidate, const std::vector<std::string>& references) {
    metrics::CaptionCase made{metrics::caption_tokens(candidate)};
    for (const std::string& reference : references)
      made.references.push_back(metrics::caption_tokens(reference));
    return made;
  };
  const std::vector cases = {
      item("A dancer spins to the left, then bows.",
           {"The dancer spins to the left and then takes a bow.", "Someone turns left and bows"}),
      item("jumps jumps jumps", {"A person jumps up and down twice.", "Two quick jumps on the spot"}),
      item("A slow piano piece with soft strings.", {"A slow piano piece with soft strings."})};
  metrics::BleuCounts counts;
  std::vector<double> rouges;
  for (const auto& one : cases) {
    counts += metrics::bleu_counts(one);
    rouges.push_back(metrics::rouge_l(one));
  }
  EXPECT_THAT(counts.scores(),
              testing::Pointwise(testing::DoubleNear(1e-8),
                                 std::vector{0.888888889, 0.769800359, 0.733761611, 0.716379954}));
  EXPECT_THAT(rouges, testing::Pointwise(testing::DoubleNear(1e-8),
                                         std::vector{0.614093960, 0.209621993, 1.000000000}));
  EXPECT_THAT(metrics::cider(cases), testing::Pointwise(testing::DoubleNear(1e-8),
                                                        std::vector{2.611678729, 0.309465205, 10.000000000}));
  EXPECT_EQ(metrics::rouge_l(item("", {"a step"})), 0);
  EXPECT_EQ(metrics::bleu_counts(item("", {"a step"})).scores()[0], 0);
}

TEST(MusicBeats, CoverageAndHitCountSecondsWithAnOnset) {
  using metrics::OnsetRule;
  const auto made = metrics::onset_seconds(clicks({0.5, 1.3, 1.7, 3.5, 4.5}, 6), OnsetRule::kD2mGan);
  EXPECT_THAT(made, testing::ElementsAre(0, 1, 3, 4));
  EXPECT_THAT(metrics::match_beats(made, {1, 2}, OnsetRule::kD2mGan),
              testing::Optional(testing::FieldsAre(2, 0.5)));
  EXPECT_THAT(metrics::match_beats(made, {1, 2}, OnsetRule::kLoris),
              testing::Optional(testing::FieldsAre(0.25, 0.5)));
  EXPECT_THAT(metrics::onset_seconds(clicks({}, 2), OnsetRule::kLoris), testing::IsEmpty());
  EXPECT_FALSE(metrics::match_beats(made, {}, OnsetRule::kLoris));
}

}  // namespace terpsi::test

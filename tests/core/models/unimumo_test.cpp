#include "core/models/unimumo/captioner.hpp"
#include "core/models/unimumo/delay.hpp"
#include "core/models/unimumo/generation.hpp"
#include "core/plan/pseudo_captions.hpp"
#include "research/corpus/pairs.hpp"
#include "research/lessons/unimumo/musicgen.hpp"
#include "tests/support/hub.hpp"
#include "tests/support/tiny_model.hpp"

namespace terpsi::test {

using unimumo::kMotion;
using unimumo::kMusic;

TEST(DelayPattern, PutsEachLevelAStepLaterAndInverts) {
  const nn::Tensor tokens = torch::tensor({{1, 2, 3}, {4, 5, 6}});
  EXPECT_TRUE(unimumo::delayed(tokens, 9).equal(torch::tensor({{1, 9, 9}, {4, 2, 9}, {9, 5, 3}, {9, 9, 6}})));
  EXPECT_TRUE(
      unimumo::delayed_input(tokens, 9).equal(torch::tensor({{9, 9, 9}, {1, 9, 9}, {4, 2, 9}, {9, 5, 3}})));
  for (const Index levels : {1, 2, 4}) {
    for (const Index count : {1, 3, 10}) {
      const nn::Tensor any = torch::randint(9, {2, 2, count, levels}, torch::kLong);
      EXPECT_TRUE(unimumo::undelayed(unimumo::delayed(any, 9)).equal(any));
    }
  }
}

/// With and without the small preset's aids.
class TwoStreams : public testing::TestWithParam<bool> {
 protected:
  static constexpr Index kTokens = 10;

  static unimumo::Config config_with(bool has_aids) {
    torch::manual_seed(0);
    auto tiny = tiny_unimumo_config().get<unimumo::Config>();
    tiny.decoder.has_aids = has_aids;
    return tiny;
  }

  static unimumo::Parts parts_with(int music_word, int motion_word, Index tokens = kTokens) {
    unimumo::Parts parts(2, unimumo::Part::blank(tokens));
    parts[kMusic].texts[0].words = {music_word};
    parts[kMotion].texts[0].words = {motion_word};
    return parts;
  }

  /// [streams, steps, levels, codes], for input in the delay pattern.
  [[nodiscard]] nn::Tensor logits_of(const nn::Tensor& input,
                                     const unimumo::Parts& parts = parts_with(1, 2)) const {
    unimumo::Decoder::State state;
    return decoder.forward(input, decoder.read({parts}, 0, input.size(2)), decoder.tables(), state)[0];
  }

  /// [streams, steps]: whether the logits there differ.
  static nn::Tensor differences(const nn::Tensor& one, const nn::Tensor& other) {
    return (one - other).abs().flatten(2).amax(2) > 1e-6;
  }

  unimumo::Config config = config_with(GetParam());
  nn::ResidualQuantizer quantizer{3, 16, 4};
  unimumo::Decoder decoder{config, quantizer, 5, /*chooses_tempo=*/false};
  nn::Tensor tokens = torch::randint(16, {1, 2, kTokens, 3}, torch::kLong);
};

TEST_P(TwoStreams, ATokenReachesEveryLaterStepOfBothStreamsAndNoOther) {
  const nn::Tensor usual = logits_of(unimumo::delayed_input(tokens, 16));
  for (const Index stream : {kMusic, kMotion}) {
    for (Index token = 0; token < kTokens; ++token) {
      for (Index level = 0; level < 3; ++level) {
        const nn::Tensor changed = tokens.clone();
        changed[0][stream][token][level] = (tokens[0][stream][token][level] + 1) % 16;
        // The token is itself predicted at the step token + level.
        const nn::Tensor is_later = (torch::arange(kTokens + 2) > token + level).expand({2, -1});
        EXPECT_TRUE(differences(usual, logits_of(unimumo::delayed_input(changed, 16))).equal(is_later))
            << stream << " " << token << " " << level;
      }
    }
  }
}

TEST_P(TwoStreams, DecodingWithTheCacheAgreesWithDecodingWithout) {
  const auto script = decoder.read({parts_with(1, 2)}, 0, kTokens);
  unimumo::Decoder::State state;
  std::vector<nn::Tensor> pieces;
  for (const nn::Tensor& piece : tokens.split_with_sizes({4, 1, 1, 3, 1}, 2))
    pieces.push_back(decoder.forward(piece, script, decoder.tables(), state)[0]);
  EXPECT_TRUE(torch::cat(pieces, 1).allclose(logits_of(tokens), 0, 1e-5));
}

TEST_P(TwoStreams, GenerationTakesWhatTheUncachedDecoderFindsLikeliest) {
  const unimumo::SamplingConfig greedy{.top_k = 1,
                                       .music_guidance = 2,
                                       .dance_guidance = 2,
                                       .fine_guidance = 1,
                                       .repetition_penalty = 0,
                                       .drone_penalty = 0};
  const auto parts = parts_with(1, 2);
  for (const int given : {-1, int{kMusic}, int{kMotion}}) {
    std::array<nn::Tensor, 2> streams;
    if (given >= 0) streams[given] = tokens[0][given];
    Random random(0);
    const nn::Tensor made = unimumo::generate(decoder, parts, streams, greedy, random);
    const nn::Tensor input = unimumo::delayed_input(made.unsqueeze(0), 16);
    const nn::Tensor guided =
        3 * logits_of(input) - 2 * logits_of(input, {parts[0].without_words(), parts[1].without_words()});
    // The last steps read tokens past the end, which are not returned.
    const nn::Tensor likeliest = unimumo::undelayed(guided.argmax(3)).narrow(1, 0, kTokens - 2);
    for (const int stream : {kMusic, kMotion})
      EXPECT_TRUE(stream == given ? made[stream].equal(streams[stream])
                                  : made[stream].narrow(0, 0, kTokens - 2).equal(likeliest[stream]));
  }
}

TEST_P(TwoStreams, GenerationGoesOnPastTheContext) {
  Random random(0);
  const nn::Tensor made = unimumo::generate(decoder, parts_with(1, 2, 50), {}, {}, random);
  EXPECT_EQ(made.sizes().vec(), (Shape{2, 50, 3}));
  EXPECT_LT(made.max().item<Index>(), 16);
}

TEST_P(TwoStreams, MusicIsKeptFromDroning) {
  const auto most_repeats = [&](double penalty) {
    Random random(0);
    const nn::Tensor made =
        unimumo::generate(decoder, parts_with(1, 2, 16), {}, {.top_k = 1, .drone_penalty = penalty}, random);
    return made[kMusic].select(1, 0).bincount().max().item<Index>();
  };
  // The last norm then gives the same state whatever it reads.
  const auto weights = nn::state_of(decoder);
  weights.at("norm.weight").detach().zero_();
  weights.at("norm.bias").detach().fill_(1);
  EXPECT_EQ(most_repeats(0), 16);
  EXPECT_EQ(most_repeats(100), 6);
}

TEST_P(TwoStreams, EachStreamReadsOnlyItsOwnText) {
  // With one layer, nothing can pass from one stream's text through its states to the other.
  config.decoder.layers = 1;
  const unimumo::Decoder shallow(config, quantizer, 5, /*chooses_tempo=*/false);
  for (const auto& [name, tensor] : nn::state_of(shallow)) {
    if (name.starts_with("summary_input")) tensor.detach().zero_();
  }
  const auto logits_with = [&](int music_word, int motion_word) {
    unimumo::Decoder::State state;
    return shallow.forward(tokens, shallow.read({parts_with(music_word, motion_word)}, 0, kTokens),
                           shallow.tables(), state)[0];
  };
  EXPECT_TRUE(differences(logits_with(1, 2), logits_with(3, 2)).any(1).equal(torch::tensor({true, false})));
  EXPECT_TRUE(differences(logits_with(1, 2), logits_with(1, 3)).any(1).equal(torch::tensor({false, true})));
}

TEST_P(TwoStreams, MotionStartsAsACopyOfMusicAtTheSamePositions) {
  const nn::Tensor twins = tokens.narrow(1, 0, 1).expand({-1, 2, -1, -1});
  EXPECT_FALSE(
      logits_of(twins, parts_with(1, 1))[0].allclose(logits_of(twins, parts_with(1, 1))[1], 0, 1e-2));
  decoder.start_motion_from_music();
  const nn::Tensor logits = logits_of(twins, parts_with(1, 1));
  EXPECT_TRUE(logits[0].allclose(logits[1], 0, 1e-5));
}

TEST_P(TwoStreams, MusicHasItsShareOfTheLoss) {
  config.decoder.fine_weight = 1;
  config.decoder.summary_weight = 0;
  unimumo::Decoder plain(config, quantizer, 5, /*chooses_tempo=*/false);
  plain.eval();
  nn::copy_state(decoder, plain);
  const nn::Tensor chances = torch::log_softmax(logits_of(unimumo::delayed_input(tokens, 16)), 3);
  const nn::Tensor nats =
      -unimumo::undelayed(chances.permute({3, 0, 1, 2})).gather(0, tokens).flatten(2).mean(2)[0];
  EXPECT_NEAR(plain.losses(tokens, {parts_with(1, 2)}, {}).total.item<double>(),
              (0.85 * nats[0] + 0.15 * nats[1]).item<double>(), 1e-5);
}

TEST_P(TwoStreams, TheCaptionerSeesAheadTrainsOnlyItselfAndIgnoresPadding) {
  config.captioner.dropout = 0;
  unimumo::Captioner captioner(config, decoder, {"jump", "spin"});
  captioner.start_from_decoder();
  const nn::Tensor own = tokens.select(1, kMotion);
  const auto loss = [&](const nn::Tensor& read, Index length) {
    return captioner.losses({kMotion, read, {length}}, {"jump"}).total;
  };
  EXPECT_NEAR(loss(own, 6).item<double>(), loss(own.narrow(1, 0, 6), 6).item<double>(), 1e-5);
  loss(own, kTokens).backward();
  for (const nn::Tensor& parameter : decoder.parameters())
    EXPECT_TRUE(parameter.requires_grad() && !parameter.grad().defined());
  const auto weights = nn::state_of(captioner);
  EXPECT_TRUE(
      weights.at("self0.attention.key.weight").equal(nn::state_of(decoder).at("self0.attention.key.weight")));
  EXPECT_GT(weights.at("self0.attention.key.weight").grad().abs().sum().item<double>(), 0);

  const nn::Tensor other = own.clone();
  other[0][1] = (own[0][1] + 1) % 16;
  const auto first_state = [&](const nn::Tensor& read) {
    return decoder.features(kMotion, read, decoder.attentions(), torch::zeros({1}))[0][0];
  };
  EXPECT_FALSE(first_state(own).allclose(first_state(other)));
}

INSTANTIATE_TEST_SUITE_P(UniMuMo, TwoStreams, testing::Bool());

TEST(UniMuMo, TheMusicStreamMatchesTransformersMusicGen) {
  unimumo::Config config = unimumo::paper_config();
  config.pretrained = {hub_fixture("encodec"), hub_fixture("musicgen"), hub_fixture("t5")};
  config = unimumo::with_pretrained_sizes(config);
  const nn::ResidualQuantizer quantizer(3, 16, 6);
  unimumo::Decoder decoder(config, quantizer, 0, /*chooses_tempo=*/false);
  unimumo::load_musicgen(decoder, hub_fixture("musicgen"));
  const auto expected = expected_of(hub_fixture("musicgen"));
  const nn::Tensor tokens = expected.at("tokens").to(torch::kLong).unsqueeze(1);
  const std::vector<std::string> texts = parse_json(read_file(hub_fixture("t5/expected/texts.json")));
  std::vector batch(2, unimumo::Parts{unimumo::Part::blank(1)});
  for (const int example : {0, 1}) batch[example][kMusic].texts[0].text = texts[example];
  unimumo::Decoder::State state;
  const nn::Tensor logits =
      decoder.forward(tokens, decoder.read(batch, 0, tokens.size(2)), decoder.tables(), state);
  EXPECT_LT(largest_miss("logits", logits.squeeze(1), expected.at("logits")), 1e-4);
}

TEST(UniMuMo, WordsThatNameADanceSetItsCuesAndOthersAreAnAction) {
  const ModelSpec spec{.styles = {{"krump", {0.8, 1}, {0.2, 0.4}}},
                       .words = with_pseudo_words({"jump"}, {"krump"})};
  const unimumo::PartWriter writer(spec, 8);
  Conditions conditions = measured_conditions({32, std::vector(96, standing_pose())}, 16, 0);
  const Vocabulary words(spec.words);
  conditions.directions = {{32, 64, words.read("krump dance").words}, {64, 96, words.read("jump").words}};
  const unimumo::Part part = writer.motion_part(conditions, writer.tokens_over(96));
  EXPECT_EQ(part.texts[part.slots[7]].text, "a person stands still");
  EXPECT_EQ(part.texts[part.slots[8]].words, conditions.directions[0].words);
  EXPECT_FLOAT_EQ(part.cues(8, kEnergyCue), phrase_cues({.energy = 0.9}, 0)[kEnergyCue]);
  EXPECT_EQ((part.actions.array() >= 0).count(), 8);
  EXPECT_GT(part.actions[20], 0);
}

}  // namespace terpsi::test

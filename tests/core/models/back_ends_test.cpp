#include "tests/support/back_ends.hpp"

#include "core/models/judges/judges.hpp"
#include "core/pipeline/music.hpp"

namespace terpsi::test {

// verve draws each step from its own last ones and never rounds to a token, so a rounding error grows tenfold
// in 2 s.
double seconds_for(std::string_view name) {
  return name == "verve" ? 1.5 : 4;
}

TEST(BackEnds, EveryShippedModelDancesAlikeOnBoth) {
  for (const std::string& name : model_names()) expect_back_ends_dance_alike(name, seconds_for(name));
}

TEST(BackEnds, PromptsAreFollowedAlikeOnBoth) {
  for (const char* name : {"verve", "tm2d", "mcm", "unimumo"})
    expect_back_ends_dance_alike(name, seconds_for(name),
                                 {.prompts = {{0, seconds_for(name), "kick with the left leg"}}});
}

TEST(BackEnds, MusicAndCaptionsAreAlikeOnBoth) {
  const auto light = load_light_model("unimumo");
  const auto trainable = load_trainable_model("unimumo");
  const MusicOptions options{.text = "slow piano", .duration = 3, .raw = true};
  const Performance one = compose(*light, options);
  const Performance other = compose(*trainable, options);
  EXPECT_LT(pose_gap(one.motion, other.motion), kBackEndGap);
  // The phases are rebuilt by a search, which makes much of a rounding error. The network gives only
  // loudness.
  const auto power = [](const Sound& sound) {
    return Curve::Map(sound.samples.data(), std::ssize(sound.samples)).squaredNorm();
  };
  EXPECT_NEAR(power(one.music) / power(other.music), 1, 1e-3);
  EXPECT_EQ(caption(*light, one.motion), caption(*trainable, one.motion));
}

TEST(BackEnds, TheJudgesScoreAlikeOnBoth) {
  const metrics::JointTrack track{joint_positions(walk(4, 0.3F, 60))};
  const auto evaluator = load_trainable_model("text-evaluator");
  const auto& heavy = dynamic_cast<const metrics::TextEvaluator&>(*evaluator);
  EXPECT_LT((load_text_evaluator()->embed_motion(track) - heavy.embed_motion(track)).cwiseAbs().maxCoeff(),
            kBackEndGap);
  EXPECT_LT((*load_text_evaluator()->embed_text("walk") - *heavy.embed_text("walk")).cwiseAbs().maxCoeff(),
            kBackEndGap);
  const Matrix past = track.part(0, metrics::MotionPredictor::kPastFrames).positions;
  const auto predictor = load_trainable_model("motion-predictor");
  const Matrix guess = dynamic_cast<const metrics::MotionPredictor&>(*predictor).guesses(past).back();
  EXPECT_LT((load_motion_predictor()->guesses(past).back() - guess).cwiseAbs().maxCoeff(), kBackEndGap);
}

}  // namespace terpsi::test

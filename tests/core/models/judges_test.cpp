#include "core/models/judges/judges.hpp"

#include "core/pipeline/dance.hpp"
#include "research/metrics/prediction.hpp"
#include "research/metrics/text_motion.hpp"
#include "research/training/train.hpp"
#include "tests/support/tracks.hpp"

namespace terpsi::test {

class Judges : public testing::Test {
 protected:
  Judges() { set_thread_count(1); }

  [[nodiscard]] std::string trained(const std::string& judge, std::string_view config,
                                    const Corpus& corpus) const {
    write_corpus(scratch / "corpus", corpus);
    train({.model = judge,
           .corpus = scratch / "corpus",
           .run = scratch / judge,
           .config = scratch.file("config.json", config)});
    return scratch / judge / "model.safetensors";
  }

  static double mpd(const JointTrack& track, const metrics::MotionPredictor& predictor,
                    const std::vector<double>& moments = {}) {
    return metrics::prediction_distance(track, predictor, moments)
        .value_or(std::array<double, 3>{NAN, NAN, NAN})[2];
  }

  static double gap(const metrics::TextEvaluator& evaluator, std::string_view text, const Motion& motion) {
    const Eigen::VectorXd embedded = evaluator.embed_motion(track_of(motion));
    return (evaluator.embed_text(text).value_or(embedded * NAN) - embedded).norm();
  }

  Scratch scratch;
};

TEST_F(Judges, APredictorLearnsToContinueAWalk) {
  constexpr std::string_view kConfig =
      R"({"width": 16, "layers": 0, "guess_width": 8, "guesses": 3, "rivals": 2, "waves": 3, "batch": 8,
      "schedule": {"steps": 100, "warmup": 5, "learning_rate": 0.005}})";
  const auto predictor = load_motion_predictor(trained("motion-predictor", kConfig, walking_corpus()));
  // Standing still would miss by over 12 cm.
  EXPECT_LT(mpd(track_of(walk(4, 0.24F)), *predictor), 0.07);
}

TEST_F(Judges, AnEvaluatorLearnsFromCaptionsAlone) {
  constexpr std::string_view kConfig =
      R"({"width": 8, "layers": 1, "embedding": 4, "batch": 4, "word_noise": 0,
      "schedule": {"steps": 60, "warmup": 2, "learning_rate": 0.01}})";
  EXPECT_THAT(error_of([&] { return trained("text-evaluator", kConfig, walking_corpus()); }),
              HasSubstr("needs a corpus with captions"));
  const std::string file = trained("text-evaluator", kConfig, {.actions = captioned_corpus().actions});
  const auto evaluator = load_text_evaluator(file);
  const Motion still{30, std::vector(45, standing_pose())};
  EXPECT_LT(gap(*evaluator, "squatting", squat()), gap(*evaluator, "squatting", still));
  EXPECT_LT(gap(*evaluator, "stand still", still), gap(*evaluator, "stand still", squat()));
  EXPECT_FALSE(evaluator->embed_text("a person yodels"));
  EXPECT_THAT(error_of([&] { load_motion_predictor(file); }),
              says("model.safetensors", "not of motion-predictor"));
  EXPECT_THAT(error_of([&] { act(*load_model(file), "squat"); }), HasSubstr("makes no motion"));
}

TEST_F(Judges, TheShippedEvaluatorTellsActionsApartWhereverTheyStand) {
  const auto evaluator = load_text_evaluator();
  const Motion walking = walk(3, 0.6F);
  EXPECT_LT(gap(*evaluator, "a person squats", squat()), gap(*evaluator, "a person squats", walking));
  EXPECT_LT(gap(*evaluator, "walk forward", walking), gap(*evaluator, "walk forward", squat()));
  const JointTrack elsewhere = metrics::transformed(track_of(walking), {3, 1, 2}, yaw(2));
  EXPECT_TRUE(evaluator->embed_motion(elsewhere).isApprox(evaluator->embed_motion(track_of(walking)), 1e-3));
}

TEST_F(Judges, FreezingRealActionsWorsensTheirTextScores) {
  SKIP_WITHOUT_REFERENCE_DATA();
  const auto evaluator = load_text_evaluator();
  const JointTrack spin = track_of(read_motion(aist_file("gJB_sBM_cAll_d08_mJB1_ch10")).motion).part(168, 82);
  const auto row_of = [&](const JointTrack& track) {
    return metrics::stacked({evaluator->embed_motion(track)});
  };
  const auto text_of = [&](std::string_view text) {
    return metrics::stacked({evaluator->embed_text(text).value_or(Eigen::VectorXd())});
  };
  const metrics::Vectors real =
      metrics::stacked({evaluator->embed_motion(spin), evaluator->embed_motion(statue(2))});
  const auto scored = [&](const JointTrack& made) {
    return metrics::text_scores(
        {{text_of("spin"), row_of(made)}, {text_of("stand still"), row_of(statue(2))}}, real, Random(0));
  };
  const auto whole = scored(spin);
  const auto frozen = scored(frozen_from(spin, 0));
  EXPECT_EQ(whole.r_precision[0].value, 1);
  EXPECT_GT(frozen.mm_distance.value, whole.mm_distance.value + 0.1);
  EXPECT_GT(frozen.fid.value_or(metrics::Estimate()).value,
            whole.fid.value_or(metrics::Estimate()).value + 0.1);
}

TEST_F(Judges, TheShippedPredictorIsSurprisedByFaultsInRealDance) {
  SKIP_WITHOUT_REFERENCE_DATA();
  const auto predictor = load_motion_predictor();
  const JointTrack real = real_dance();  // held out
  EXPECT_GT(mpd(trembling(real, 0.04), *predictor), 1.2 * mpd(real, *predictor));
  EXPECT_LT(mpd(frozen_from(real, 0), *predictor), 0.3 * mpd(real, *predictor));
  JointTrack spliced = real;
  spliced.positions.bottomRows(400) = real.positions.middleRows(25, 400);
  EXPECT_GT(mpd(spliced, *predictor, {320.0 / 60}), 2 * mpd(real, *predictor, {320.0 / 60}));
}

}  // namespace terpsi::test

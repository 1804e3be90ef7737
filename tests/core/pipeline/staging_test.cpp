#include "core/audio/demo.hpp"
#include "core/motion/editing/editing.hpp"
#include "core/pipeline/dance.hpp"
#include "research/training/train.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

/// These use the shipped weights.
class Staging : public testing::Test {
 protected:
  Staging() { set_thread_count(1); }

  [[nodiscard]] Performance danced(const std::string& text, std::uint64_t seed = 0) const {
    return dance(*model, song, {.seed = seed, .duration = 20, .prompts = {{8, 16, text}}});
  }

  /// The prompted range of that.
  [[nodiscard]] Motion within(const std::string& text, std::uint64_t seed = 0) const {
    const auto poses = danced(text, seed).motion.poses;
    return {30, {poses.begin() + Index{8} * 30, poses.begin() + Index{16} * 30}};
  }

  static Curve heights(const Motion& motion, Joint joint) {
    return joint_positions(motion).col(Index{3} * joint + 1);
  }

  /// The second of each landing.
  static std::vector<double> landings(const Motion& motion) {
    std::vector<double> times;
    bool is_up = false;
    for (Index frame = 0; frame < motion.frames(); ++frame) {
      const float lift = body_lift(to_world(motion.poses[frame]));
      if (is_up && lift < 0.02F) times.push_back(static_cast<double>(frame) / motion.fps);
      is_up = lift > (is_up ? 0.02F : 0.1F);
    }
    return times;
  }

  /// Warnings, and then the error.
  [[nodiscard]] std::string answer_to(const std::string& text) const {
    std::string said;
    const std::string error =
        error_of([&] { act(*model, text, {.duration = 4}, [&](std::string_view line) { said += line; }); });
    return said + error;
  }

  std::unique_ptr<Model> model = load_model("verve");
  Song song = analyze(demo_track(kSampleRate));
};

TEST_F(Staging, CountsAreKeptAndLandOnTheBeat) {
  EXPECT_THAT(landings(act(*model, "jump three times").motion), testing::SizeIs(3));
  EXPECT_EQ(largest_gap(act(*model, "hand stand").motion, act(*model, "handstand").motion), 0);
  EXPECT_THAT(landings(act(*model, "don't jump").motion), testing::IsEmpty());
  const auto beats = danced("jump twice").beats.times;
  const auto times = landings(within("jump twice"));
  EXPECT_EQ(times.size(), 2);
  for (const double time : times) EXPECT_THAT(beats, testing::Contains(testing::DoubleNear(8 + time, 0.12)));
}

TEST_F(Staging, ArmsLeaveTheLegsDancingOrWalking) {
  const Motion dancing = within("left arm up");
  EXPECT_GT((heights(dancing, kLeftWrist) - heights(dancing, kHead)).segment(60, 150).minCoeff(), 0);
  EXPECT_LT((heights(dancing, kRightWrist) - heights(dancing, kHead)).mean(), -0.2F);
  EXPECT_GT(heights(dancing, kLeftAnkle).maxCoeff() - heights(dancing, kLeftAnkle).minCoeff(), 0.08F);
  const Motion walking = act(*model, "walk with the right hand in the air").motion;
  EXPECT_GT(walking.poses.back().root.z(), 2);
  EXPECT_GT(heights(walking, kRightWrist)[80], heights(walking, kHead)[80]);
}

TEST_F(Staging, StepsComeInOrderAndTheDanceGoesOnFromTheFloor) {
  const Motion motion = danced("jump, then sit on the floor").motion;
  Index lowest = 0;
  EXPECT_LT(heights(motion, kPelvis).minCoeff(&lowest), 0.3F);
  EXPECT_THAT(landings(motion), testing::Contains(testing::AllOf(testing::Gt(8), testing::Lt(lowest / 30))));
  EXPECT_GT(heights(motion, kPelvis).tail(60).mean(), 0.7F);
  EXPECT_LT(limb_steps(motion).maxCoeff(), 0.16F) << "the motion pops";
}

TEST_F(Staging, WordsAboutTheDanceSteerIt) {
  const auto speed_for = [&](const std::string& text) { return limb_steps(within(text)).tail(200).mean(); };
  EXPECT_LT(speed_for("slower"), 0.8 * speed_for("faster"));
  EXPECT_LT(speed_for("freeze"), 0.3 * speed_for("faster"));
  EXPECT_LT(heights(within("stay low"), kPelvis).mean(), heights(within("upright"), kPelvis).mean() - 0.1F);
  const Motion travelling = within("travel to the left");
  EXPECT_GT(travelling.poses.back().root.x() - travelling.poses.front().root.x(), 1.5F);
}

TEST_F(Staging, UnarrangedTheModelGetsTheSentenceWhole) {
  EXPECT_GT(act(*model, "a person walks forward", {.is_arranged = false}).motion.poses.back().root.z(), 1.5F);
  for (const DanceOptions& options : {DanceOptions{.fusion = Fusion::kSlerp}, {.is_arranged = false}}) {
    DanceOptions prompted = options;
    prompted.duration = 10;
    prompted.prompts = {{4, 8, "squat"}};
    EXPECT_LT(lowest_root(dance(*model, song, prompted).motion, 4, 8), 0.6F);
  }
}

TEST_F(Staging, WhatItCannotFollowIsSaid) {
  EXPECT_EQ(answer_to("wave hello while walking"), "(no error)");
  EXPECT_EQ(answer_to("wlak"), "warning: 'wlak' is taken for 'walk'(no error)");
  EXPECT_THAT(answer_to(" "), HasSubstr("the text is empty"));
  EXPECT_THAT(answer_to(std::string(100000, 'a')), HasSubstr("longer than 2000"));
  EXPECT_THAT(answer_to("💃"), HasSubstr("reads no emoji"));
  EXPECT_THAT(answer_to("spin 💃"), says("the emoji are left out", "(no error)"));
  EXPECT_THAT(answer_to("jump \xC3"), HasSubstr("give it as UTF-8"));
  EXPECT_THAT(answer_to("springe zweimal hoch"), says("reads only English", "the nearest that it can do"));
  EXPECT_THAT(answer_to("file the quarterly taxes"), says("far from all", "the nearest that it can do"));
  EXPECT_THAT(answer_to("bow and smile"), says("no fingers or face", "(no error)"));
  EXPECT_THAT(answer_to("jump ten times"), says("is cut off at 4 s", "(no error)"));
}

TEST_F(Staging, EveryReleasedActionIsStillListed) {
  EXPECT_THAT(model->spec().actions, testing::IsSupersetOf(load_model("tm2d")->spec().actions));
}

}  // namespace terpsi::test

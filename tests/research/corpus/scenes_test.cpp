#include "research/corpus/scenes.hpp"

#include <set>

#include "core/motion/editing/editing.hpp"
#include "core/plan/scene_tracks.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {
namespace {

float left_hands_lead(const Pose& pose) {
  const auto at = to_world(pose).positions;
  return at[kLeftWrist].y() - at[kRightWrist].y();
}

Corpus corpus_of_spans() {
  Corpus corpus = walking_corpus();
  corpus.actions = {
      {.name = "one", .captions = {"walk"}, .motion = walk(6, 0.3F), .span = Span::kOngoing},
      {.name = "two",
       .captions = {"left arm up"},
       .motion = isolated(squat(), BodyPart::kLeftArm),
       .span = Span::kHeld,
       .part = BodyPart::kLeftArm},
      {.name = "three", .captions = {"squat"}, .motion = squat(), .held_out = true, .span = Span::kOnce}};
  return corpus;
}

}  // namespace

TEST(Scenes, TheNamedArmIsRaisedAloneOrOverAWalk) {
  const Corpus corpus = corpus_of_spans();
  const SceneSampler sampler(corpus, false, {.layered = 0.5, .chained = 0, .retimed = 0});
  Random random(0);
  std::set<std::pair<bool, bool>> seen;
  for (int draw = 0; draw < 60; ++draw) {
    const Scene scene = sampler.sample(random);
    const auto has = [&](const char* word) { return scene.text.find(word) != std::string::npos; };
    EXPECT_FALSE(has("squat")) << "it is held out";
    EXPECT_EQ(scene.motion.frames() % Scene::kStepFrames, 0);
    EXPECT_EQ(scene.leaves_legs_free, !has("walk"));
    EXPECT_EQ(horizontal(scene.motion.poses.back().root - scene.motion.poses[0].root).norm() > 0.5F,
              has("walk"));
    if (has("left") == has("right")) continue;
    EXPECT_GT(left_hands_lead(scene.motion.poses.back()) * (has("left") ? 1 : -1), 0.5F) << scene.text;
    seen.emplace(has("left"), has("walk"));
  }
  EXPECT_EQ(seen.size(), 4);
}

TEST(Scenes, AnActionKeepsItsTimeUnlessItsTextSaysOtherwise) {
  Corpus corpus = corpus_of_spans();
  corpus.actions = {corpus.actions.back()};
  corpus.actions[0].held_out = false;
  const SceneSampler sampler(corpus, false, {.chained = 0, .retimed = 0.5});
  Random random(0);
  int retimed = 0;
  for (int draw = 0; draw < 30; ++draw) {
    const Scene scene = sampler.sample(random);
    EXPECT_EQ(std::abs(scene.motion.seconds() - 1.5) < 0.26,
              scene.text == "squat" || scene.motion.frames() == 20)
        << scene.text;
    if (scene.text.find("slow") != std::string::npos) {
      EXPECT_GT(scene.motion.seconds(), 2);
    }
    retimed += scene.text != "squat" ? 1 : 0;
  }
  EXPECT_GT(retimed, 5);
}

TEST(Scenes, TracksGiveTheMotionBack) {
  Motion motion = walk(4, 0.3F, Scene::kFps);
  start_facing(motion, headings(to_world(motion), motion.fps)[0]);
  const StepCodec codec = StepCodec::fit({motion, resampled(squat(), Scene::kFps)}, 4, 12, 40);
  EXPECT_LT(largest_gap(scene_motion(codec, scene_tracks(codec, motion)),
                        codec.motion_of(codec.tracks_of(motion), Scene::kFps)),
            1e-3F);
}

}  // namespace terpsi::test

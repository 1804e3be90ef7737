#include "research/corpus/scenes.hpp"

#include <algorithm>
#include <cmath>

#include "core/motion/cleanup/contacts.hpp"
#include "core/motion/editing/editing.hpp"
#include "core/text/words.hpp"
#include "research/corpus/scene_texts.hpp"
#include "research/corpus/wordings.hpp"

namespace terpsi {

struct SceneSampler::Draft {
  Scene scene;
  BodyPart part;
};

namespace {

/// Its takes lend their small movements to actions that are done with a part of the body.
constexpr std::string_view kIdleCaption = "stand still";

Index whole_steps(double frames) {
  return std::clamp(Scene::kStepFrames * nearest_index(frames / Scene::kStepFrames), Scene::kStepFrames,
                    Scene::kMostFrames);
}

/// `motion` at a scene's frame rate and `pace` times as fast, from `first` of its own frames.
Motion played(const Motion& motion, double first, double pace, Index frames) {
  return sample_frames(motion, steps(first, pace * motion.fps / Scene::kFps, frames), Scene::kFps);
}

/// Over and over to `seconds`, if it comes back to its first pose.
Motion looped(const Motion& motion, double seconds) {
  constexpr Index kAhead = 2;
  float least = 0.13F;
  Index period = 0;
  for (Index frame = std::max(motion.frames() / 2, Index{6}); frame + kAhead < motion.frames(); ++frame) {
    const float seam = pose_distance(motion.poses[0], motion.poses[frame]) +
                       pose_distance(motion.poses[kAhead], motion.poses[frame + kAhead]);
    if (seam < least) std::tie(least, period) = std::pair(seam, frame);
  }
  if (period == 0 || motion.seconds() >= seconds) return motion;
  const Motion round{motion.fps, {motion.poses.begin(), motion.poses.begin() + period}};
  Motion result = round;
  while (result.seconds() < seconds) append_smoothly(result, round, nearest_index(0.2 * motion.fps));
  return result;
}

/// Any stretch of up to `seconds`.
Motion excerpt_of(const Motion& motion, double seconds, double pace, Random& random) {
  const double frames = std::min(seconds, (motion.seconds() - 1 / motion.fps) / pace) * Scene::kFps;
  const Index kept = whole_steps(frames - 1);
  const double spare = static_cast<double>(motion.frames() - 1) -
                       static_cast<double>(kept - 1) * pace * motion.fps / Scene::kFps;
  return played(motion, random.uniform(0, std::max(0.0, spare)), pace, kept);
}

/// All of it, cut or held at its ends and not stretched, so that falls keep their speed.
Motion all_of(const Motion& motion, double pace, Random& random) {
  const Index kept = whole_steps(motion.seconds() / pace * Scene::kFps + random.uniform(-2, 2));
  const double spare = static_cast<double>(motion.frames() - 1) -
                       static_cast<double>(kept - 1) * pace * motion.fps / Scene::kFps;
  return played(motion, spare * random.uniform(0.3, 0.7), pace, kept);
}

Motion stretched_to(const Motion& motion, Index frames) {
  const double pace = static_cast<double>(motion.frames() - 1) / static_cast<double>(frames - 1);
  return sample_frames(motion, steps(0, pace, frames), Scene::kFps);
}

bool leaves_the_floor(const Motion& motion) {
  return std::ranges::any_of(motion.poses,
                             [](const Pose& pose) { return body_lift(to_world(pose)) > 0.07F; });
}

/// Whether the legs only stand while the arms do something.
bool has_idle_legs(const Motion& motion) {
  const Matrix joints = joint_positions(motion);
  const Eigen::RowVectorXf ranges = joints.colwise().maxCoeff() - joints.colwise().minCoeff();
  const auto range_of = [&](Index joint) { return ranges.segment<3>(3 * joint).norm(); };
  return joints(0, 1) > 0.85F && range_of(kPelvis) < 0.18F && range_of(kHead) < 0.3F &&
         range_of(kLeftAnkle) + range_of(kRightAnkle) < 0.15F &&
         range_of(kLeftWrist) + range_of(kRightWrist) > 0.5F;
}

template <typename Item>
const Item& any_of(const std::vector<Item>& items, Random& random) {
  return items[random.below(std::ssize(items))];
}

}  // namespace

SceneSampler::SceneSampler(const Corpus& corpus, bool held_out, const SceneMix& mix)
    : mix_(held_out ? SceneMix{mix.free, 0, 0, 0} : mix) {
  std::map<std::string, Topic> topics;
  for (const Action& action : corpus.actions) {
    if (action.held_out != held_out) continue;
    if (action.span == Span::kFree) {
      free_.push_back(&action);
      free_weights_.push_back(static_cast<double>(action.captions.size()));
      continue;
    }
    for (const std::string& caption : action.captions) {
      const std::string plain = plain_text(caption);
      const std::string mirror = mirrored_text(caption);
      Topic& topic = topics[std::min(plain, mirror)];
      if (topic.texts.empty()) {
        const std::string own = mirror < plain ? mirrored_sentence(caption) : caption;
        topic.texts = wordings_of(corpus, own, held_out);
        topic.texts.insert(topic.texts.end(), 1 + topic.texts.size() / 12, own);
      }
      topic.takes.emplace_back(&action, mirror < plain);
      if (plain == kIdleCaption) idle_.push_back(&action);
    }
  }
  for (auto& [caption, topic] : topics) add_topic(std::move(topic));
}

void SceneSampler::add_topic(Topic topic) {
  constexpr double kManyTakes = 60;
  const double weight = std::pow(std::min(kManyTakes, static_cast<double>(topic.takes.size())), 0.35);
  const auto add_to = [&](Pool& pool) {
    pool.topics.push_back(static_cast<int>(topics_.size()));
    pool.weights.push_back(weight);
  };
  add_to(all_);
  if (leaves_legs_free(topic.takes.front().first->part)) add_to(arms_);
  topics_.push_back(std::move(topic));
}

Scene SceneSampler::sample(Random& random) const {
  if (all_.topics.empty() || (!free_.empty() && random.chance(mix_.free))) return draw_free(random);
  Draft draft = draw(all_, random);
  if (random.chance(mix_.chained)) {
    chain(draft, random);
  } else if (!arms_.topics.empty() && random.chance(mix_.layered)) {
    layer(draft, random);
  }
  return std::move(draft.scene);
}

Scene SceneSampler::draw_free(Random& random) const {
  const Action& action = *free_[random.weighted(free_weights_)];
  const Motion whole = action.whole();
  const double pace = std::exp(random.uniform(-0.04, 0.04));
  Scene scene{excerpt_of(whole, whole.seconds() * random.uniform(0.85, 1.05), pace, random),
              any_of(action.captions, random)};
  if (random.chance(0.5)) {
    std::ranges::transform(scene.motion.poses, scene.motion.poses.begin(), mirrored);
    scene.text = mirrored_sentence(scene.text);
  }
  scene.leaves_legs_free = has_idle_legs(scene.motion);
  return scene;
}

SceneSampler::Draft SceneSampler::draw(const Pool& pool, Random& random) const {
  const Topic& topic = topics_[pool.topics[random.weighted(pool.weights)]];
  const auto [action, shows_mirror] = any_of(topic.takes, random);
  Draft draft{{{}, any_of(topic.texts, random), action->span, leaves_legs_free(action->part)}, action->part};
  Scene& scene = draft.scene;
  const Motion whole = action->whole();
  const bool is_pose = scene.span == Span::kHeld && scene.leaves_legs_free;
  double pace = 1;
  if (random.chance(mix_.retimed) && !is_pose && !tells_speed(scene.text) && !leaves_the_floor(whole)) {
    pace = random.chance(0.55) ? random.uniform(0.5, 0.62) : random.uniform(1.3, 1.5);
    scene.text = said_with_speed(scene.text, pace > 1, random);
  }
  if (scene.span == Span::kOngoing) {
    const double seconds = random.uniform(2, 5.5);
    scene.motion = excerpt_of(looped(whole, 1.2 * pace * seconds), seconds, pace, random);
  } else {
    scene.motion = is_pose ? stretched_to(whole, whole_steps(random.uniform(0.8, 1.8) * Scene::kFps))
                           : all_of(whole, pace, random);
  }
  const bool is_mirrored = random.chance(0.5);
  if (is_mirrored) scene.text = mirrored_sentence(scene.text);
  if (is_mirrored != shows_mirror) {
    std::ranges::transform(scene.motion.poses, scene.motion.poses.begin(), mirrored);
    draft.part = other_side(draft.part);
  }
  if (draft.part != BodyPart::kWhole) {
    const Motion own = std::exchange(scene.motion, idling(scene.motion.frames(), random));
    for (Index frame = 0; frame < own.frames(); ++frame)
      take_part(scene.motion.poses[frame], own.poses[frame], draft.part);
  }
  return draft;
}

Motion SceneSampler::idling(Index frames, Random& random) const {
  Motion idle{Scene::kFps, std::vector(frames, standing_pose())};
  if (idle_.empty()) return idle;
  const Motion real = any_of(idle_, random)->whole();
  const double pace = std::min(1.0, real.seconds() / idle.seconds());
  idle = played(real, 0, pace, frames);
  // Half way to standing at ease, or one person's slouch would tilt another's arms.
  for (Pose& pose : idle.poses) pose = blend(pose, standing_pose(), 0.5F);
  return idle;
}

void SceneSampler::layer(Draft& draft, Random& random) const {
  const Draft arms = draw(arms_, random);
  Scene& scene = draft.scene;
  const bool is_other_arm = other_side(arms.part) == draft.part && arms.part != draft.part;
  const bool fits = scene.leaves_legs_free ? is_other_arm && scene.span == arms.scene.span
                                           : arms.scene.span != Span::kOnce || scene.span == Span::kOngoing;
  const bool tumbles = std::ranges::any_of(scene.motion.poses, [](const Pose& pose) {
    return (pose.rotations[kPelvis] * Vec3::UnitY()).y() < 0.3F;
  });
  if (!fits || tumbles || names_the_arms(scene.text) != scene.leaves_legs_free) return;
  const Index frames = scene.motion.frames();
  Motion upper = arms.scene.span == Span::kHeld ? stretched_to(arms.scene.motion, frames) : arms.scene.motion;
  while (upper.frames() < frames) append_smoothly(upper, arms.scene.motion, 2);
  for (Index frame = 0; frame < frames; ++frame)
    take_part(scene.motion.poses[frame], upper.poses[frame], arms.part);
  scene.text = said_together(scene.text, arms.scene.text, random);
}

void SceneSampler::chain(Draft& draft, Random& random) const {
  Scene& scene = draft.scene;
  const bool repeats = scene.span == Span::kOnce && random.chance(0.8);
  const Scene next = repeats ? scene : draw(all_, random).scene;
  const int added = repeats ? 1 + random.below(2) : 1;
  const Pose &last = scene.motion.poses.back(), &first = next.motion.poses.front();
  if (scene.motion.frames() + added * next.motion.frames() > Scene::kMostFrames ||
      pose_distance(last, first) > 0.2F) {
    return;
  }
  for (int time = 0; time < added; ++time) append_smoothly(scene.motion, next.motion, repeats ? 2 : 4);
  scene.text =
      repeats ? said_times(scene.text, added + 1, random) : said_in_turn(scene.text, next.text, random);
  scene.span = Span::kFree;
  scene.leaves_legs_free = scene.leaves_legs_free && next.leaves_legs_free;
}

}  // namespace terpsi

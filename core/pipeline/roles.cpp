#include "core/pipeline/roles.hpp"

#include <algorithm>
#include <cmath>

#include "core/motion/editing/editing.hpp"
#include "core/pipeline/flights.hpp"
#include "core/plan/scene_tracks.hpp"
#include "core/text/words.hpp"

namespace terpsi {
namespace {

Span span_for(const Deed& deed, const ActionSketch& sketch) {
  const auto chance_of = [&](Span span) { return sketch.chance_of(span); };
  // Only single goes can be counted, or put on the beats.
  constexpr double kLikelyEnough = 0.1;
  if ((deed.times > 0 || deed.is_kept_up) && chance_of(Span::kOnce) > kLikelyEnough) return Span::kOnce;
  // A scene with no span tends to wait and wander, so it is for sentences that are plainly of that sort.
  constexpr double kPlainly = 0.9;
  if (chance_of(Span::kFree) > kPlainly && deed.times < 2) return Span::kFree;
  constexpr std::array kKnownSpans = {Span::kOnce, Span::kHeld, Span::kOngoing};
  return *std::ranges::max_element(kKnownSpans, {}, chance_of);
}

}  // namespace

Role::Role(Deed deed, const Rehearsal& rehearsal)
    : deed_(std::move(deed)),
      rehearsal_(&rehearsal),
      sketch_(rehearsal.model.actor()->sketch(deed_.text)),
      made_as_(span_for(deed_, sketch_)) {}

double Role::seconds() const {
  constexpr double kBout = 1.5;
  constexpr double kLongestWish = 3.2;
  const double guessed = sketch_.seconds_for(made_as_);
  return made_as_ == Span::kOngoing ? kBout
         : made_as_ == Span::kFree  ? std::min(guessed, kLongestWish)
                                    : guessed;
}

const Motion& Role::draw(int go, Random& random) {
  constexpr int kMostDraws = 3;
  constexpr int kMostRetries = 4;
  // Turns must all go the same way round.
  const int wanted = go > 0 && lasting_turn(draws_.front()) == 0 ? go % kMostDraws : 0;
  while (std::ssize(draws_) <= wanted) {
    Motion& motion = draws_.emplace_back(going_on(seconds(), random));
    const bool may_jump = made_as_ == Span::kOnce && !leaves_legs_free();
    for (int retry = 0; may_jump && retry < kMostRetries && is_feeble_jump(motion); ++retry)
      motion = going_on(seconds(), random);
    if (is_struck_anew()) {
      motion.poses.erase(motion.poses.begin(),
                         motion.poses.end() - std::min(motion.frames(), Scene::kStepFrames + 2));
    } else if (span() == Span::kOnce && made_as_ == Span::kHeld) {
      const auto way_in = motion.poses;
      motion.poses.insert(motion.poses.end(), way_in.rbegin() + 1, way_in.rend());
    }
    if (beat_ > 0) motion = fitted_to_beat(motion, beat_);
  }
  return draws_[wanted];
}

void Role::keep_time(double beat) {
  if (span() != Span::kOnce || is_struck_anew() || draws_.empty() || lasting_turn(draws_.front()) != 0)
    return;
  beat_ = beat;
  for (Motion& motion : draws_) motion = fitted_to_beat(motion, beat);
}

Motion Role::going_on(double seconds, Random& random) const {
  return with_true_falls(rehearsal_->model.actor()->perform(
      {deed_.text, made_as_, seconds, rehearsal_->strength}, rehearsal_->sampling, random));
}

float Role::lasting_turn(const Motion& motion) const {
  if (leaves_legs_free()) return 0;
  const Curve heading = headings(to_world(motion), motion.fps);
  const float turn = heading[heading.size() - 1] - heading[0];
  static const Vocabulary turning({"turn", "spin", "twirl", "rotate", "pivot", "face", "circle", "around"});
  const bool is_meant = made_as_ == Span::kOngoing || !turning.read(deed_.text).words.empty();
  return std::abs(turn) > (is_meant ? 0.7F : 2.6F) ? turn : 0;
}

bool Role::bears_repeating(Random& random) {
  constexpr double kLongest = 2.3;
  constexpr float kFarthest = 0.6F;
  if (span() != Span::kOnce) return false;
  const Motion& motion = draw(0, random);
  const Pose &first = motion.poses.front(), &last = motion.poses.back();
  return motion.seconds() < kLongest && lasting_turn(motion) == 0 &&
         horizontal(last.root).norm() < kFarthest && pose_distance(first, last) < 0.3F;
}

}  // namespace terpsi

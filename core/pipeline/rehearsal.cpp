#include "core/pipeline/rehearsal.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/motion/editing/editing.hpp"
#include "core/pipeline/flights.hpp"
#include "core/pipeline/roles.hpp"

namespace terpsi {
namespace {

/// Seconds.
constexpr double kWayIn = 0.25;
constexpr double kWayOutAndIn = 1.1;
constexpr double kShortestHold = 0.9;
constexpr double kShortestGoing = 1.75;
/// A fade may cover so much of either end of a take.
constexpr double kEdge = 0.08;

struct Step {
  Manner manner;
  std::vector<Role> roles;
  double trim = 0;  ///< The share at either end of each go that is left to the fades, where time is short.
};

/// Its length in seconds.
double beat_after(double time, const BeatMap& beats) {
  return beats.time_at(beats.beat_at(time) + 1) - time;
}

/// Lays out the takes of one role.
class Timing {
 public:
  Timing(Role& role, double trim, const Rehearsal& rehearsal, double from, Random& random)
      : role_(role), trim_(trim), beats_(rehearsal.beats), from_(from), random_(random) {}

  [[nodiscard]] double seconds_needed() const {
    if (role_.deed().seconds) return *role_.deed().seconds;
    if (role_.span() == Span::kOnce)
      return kWayIn + (role_.times() - 1) * period() + kept_seconds() + beat() / 2;
    if (role_.span() == Span::kHeld) return kWayIn + role_.draw(0, random_).seconds() + kShortestHold;
    return role_.span() == Span::kFree ? role_.seconds() : kShortestGoing;
  }

  /// `fills` repeats an action that is done once, as often as it fits.
  [[nodiscard]] std::vector<Take> takes_until(double to, bool fills) const {
    if (role_.deed().seconds) to = from_ + *role_.deed().seconds;
    if (role_.span() == Span::kOnce) return repeats(fills ? std::optional(to) : std::nullopt);
    if (role_.span() == Span::kHeld) {
      Take take = take_of(role_.draw(0, random_), from_ + (role_.leaves_legs_free() ? 0 : kWayIn));
      take.to = std::max(take.to, to - kWayIn);
      return {take};
    }
    // Fades then have movement on both sides.
    const double spare = role_.span() == Span::kOngoing ? 0.5 : 0;
    Take take = take_of(role_.going_on(to - from_ + 2 * spare, random_), from_ - spare);
    take.from = from_ + kWayIn / 2;
    take.to = to - kWayIn / 2;
    return {take};
  }

 private:
  /// In seconds; 0 without music.
  [[nodiscard]] double beat() const { return beats_ != nullptr ? beat_after(from_, *beats_) : 0; }

  /// In seconds, at either end. A turn or a quick gesture has none to spare.
  [[nodiscard]] double trimmed() const {
    const Motion& motion = role_.draw(0, random_);
    return role_.leaves_legs_free() || role_.lasting_turn(motion) != 0 ? 0 : trim_ * motion.seconds();
  }

  [[nodiscard]] double kept_seconds() const { return role_.draw(0, random_).seconds() - 2 * trimmed(); }

  [[nodiscard]] double period() const {
    const double seconds = kept_seconds() + (role_.is_struck_anew() ? kWayOutAndIn : 0);
    return beats_ != nullptr ? beat() * std::ceil(0.88 * seconds / beat()) : seconds;
  }

  [[nodiscard]] Take take_of(const Motion& motion, double start) const {
    return {.motion = motion,
            .start = start,
            .from = start + kEdge,
            .to = start + motion.seconds() - kEdge,
            .leaves_legs_free = role_.leaves_legs_free(),
            .turn = role_.lasting_turn(motion)};
  }

  [[nodiscard]] std::vector<Take> repeats(std::optional<double> until) const {
    constexpr double kLongestBridge = 0.8;
    std::vector<Take> takes;
    const double first_accent = from_ + kWayIn + accent_of(role_.draw(0, random_)) - trimmed();
    for (int go = 0; until || go < role_.times(); ++go) {
      const Motion& motion = role_.draw(go, random_);
      double accent = first_accent + go * period();
      if (beats_ != nullptr) {
        accent = beats_->time_at(std::ceil(beats_->beat_at(first_accent - 0.6 * kWayIn)) +
                                 go * std::round(period() / beat()));
      }
      Take take = take_of(motion, accent - accent_of(motion));
      take.from = std::min(accent, take.from + trimmed());
      take.to = std::max(accent, take.to - trimmed());
      if (until && go > 0 && take.to > *until + kEdge) break;
      // There is no time to dance in a short gap.
      if (go > 0 && take.from - takes.back().to < kLongestBridge && !role_.is_struck_anew())
        takes.back().to = take.from;
      takes.push_back(take);
    }
    return takes;
  }

  Role& role_;
  double trim_;
  const BeatMap* beats_;
  double from_;
  Random& random_;
};

std::vector<Step> steps_of(const Script& script, const Rehearsal& rehearsal) {
  std::vector<Step> steps(std::max<std::size_t>(1, script.steps.size()));
  for (std::size_t index = 0; index < steps.size(); ++index) {
    Step& step = steps[index];
    for (const std::string& text : script.avoided) add_ban(step.manner, text);
    if (script.steps.empty()) break;
    for (const Deed& deed : script.steps[index]) {
      if (rehearsal.beats == nullptr || !add_wish(step.manner, deed.text, rehearsal.model.spec().styles))
        step.roles.emplace_back(deed, rehearsal);
    }
    if (step.roles.empty()) continue;
    // Arms are best seen on an upright body, and a fade is shortest from one.
    if (step.manner.level == 0) step.manner.level = 1;
    step.manner.may_turn = false;
    step.manner.may_raise_arms = false;
    if (step.roles.front().leaves_legs_free()) continue;
    step.manner.stays = true;
    // Or the dance's own kicks and hops would spoil the count.
    if (step.roles.front().deed().times > 0) step.manner.may_leap = false;
  }
  return steps;
}

/// Whether it can use more time than it needs.
bool is_elastic(const Step& step) {
  if (step.roles.empty()) return true;
  const Deed& deed = step.roles.front().deed();
  return !deed.seconds && (deed.is_kept_up || step.roles.front().span() != Span::kOnce);
}

double seconds_needed_by(Step& step, double from, double to, const Rehearsal& rehearsal, Random& random) {
  double seconds = step.roles.empty() ? std::min(kShortestGoing, to - from) : 0;
  for (Role& role : step.roles) {
    if (&role == &step.roles.front() || role.deed().times > 1)
      seconds = std::max(seconds, Timing(role, step.trim, rehearsal, from, random).seconds_needed());
  }
  return seconds;
}

/// Also sets each step's trim.
std::vector<double> shares_of(std::vector<Step>& steps, double from, double to, const Rehearsal& rehearsal,
                              Random& random) {
  std::vector<double> seconds(steps.size());
  for (const double trim : {0.0, 0.08, 0.15}) {
    for (std::size_t index = 0; index < steps.size(); ++index) {
      steps[index].trim = trim;
      seconds[index] = seconds_needed_by(steps[index], from, to, rehearsal, random);
    }
    if (std::reduce(seconds.begin(), seconds.end()) <= to - from + kWayIn) break;
  }
  const double spare = std::max(0.0, to - from - std::reduce(seconds.begin(), seconds.end()));
  const Index elastic = std::ranges::count_if(steps, is_elastic);
  for (std::size_t index = 0; index < steps.size(); ++index) {
    if (elastic == 0 || is_elastic(steps[index]))
      seconds[index] += spare / static_cast<double>(elastic > 0 ? elastic : std::ssize(steps));
  }
  return seconds;
}

/// A fade from the floor would be no movement of a body's, so the way down is played backwards. It takes
/// its time out of the hold, as far as that has any to spare.
void get_up(Slot& slot, const Pose& next) {
  constexpr float kLowHips = 0.5F;
  Take& held = slot.takes.front();
  const Pose& last = held.motion.poses.back();
  if (last.root.y() > kLowHips || pose_distance(held.motion.poses.front(), next) > pose_distance(last, next))
    return;
  const double seconds = held.motion.seconds();
  held.to = std::max(held.start + seconds + kShortestHold, held.to - seconds);
  Take rising{held.motion, held.to, held.to, held.to + seconds - kEdge};
  std::ranges::reverse(rising.motion.poses);
  slot.to = std::max(slot.to, rising.to);
  for (Take& added : std::span(slot.takes).subspan(1)) added.to = std::min(added.to, held.to);
  slot.takes.insert(slot.takes.begin() + 1, std::move(rising));
}

void fill(Slot& slot, Step& step, bool is_alone, const Rehearsal& rehearsal, Random& random) {
  double to = slot.to;
  for (Role& role : step.roles) {
    const bool leads = &role == &step.roles.front();
    // With no music "jump" is one jump, but "clap" is still several claps.
    const bool is_left_open = role.deed().times == 0 &&
                              (role.leaves_legs_free() || !leads || (is_alone && rehearsal.beats != nullptr));
    const bool fills =
        role.deed().is_kept_up || role.deed().seconds || (is_left_open && role.bears_repeating(random));
    if (fills && rehearsal.beats != nullptr) role.keep_time(beat_after(slot.from, *rehearsal.beats));
    for (Take& take : Timing(role, step.trim, rehearsal, slot.from, random).takes_until(to, fills)) {
      take.is_added = !leads;
      slot.takes.push_back(std::move(take));
    }
    // Arms that only go with an action end with it.
    if (leads && !role.leaves_legs_free()) to = std::min(to, slot.takes.back().to + 2 * kWayIn);
  }
}

/// Asked to stay low, the dancer only dips now and then. So its legs are also drawn towards a crouch.
Take low_stance(const Slot& slot, const Rehearsal& rehearsal, Random& random) {
  constexpr float kShare = 0.42F;
  Motion crouch = Role({.text = "crouch"}, rehearsal).draw(0, random);
  crouch.poses = {crouch.poses.back()};
  return {.motion = crouch, .from = slot.from + kWayIn, .to = slot.to - kWayIn, .leg_share = kShare};
}

}  // namespace

Script read_script(const Actor& actor, const std::string& sentence) {
  return script_of(sentence, [&](const std::string& text) { return actor.sketch(text).leaves_legs_free; });
}

std::vector<Slot> rehearse(const Script& script, double from, double to, const Rehearsal& rehearsal,
                           Random& random) {
  auto steps = steps_of(script, rehearsal);
  const auto seconds = shares_of(steps, from, to, rehearsal, random);
  std::vector<Slot> slots;
  for (std::size_t index = 0; index < steps.size(); ++index) {
    const double start = slots.empty() ? from : slots.back().to;
    Slot& slot = slots.emplace_back(Slot{start, start + seconds[index], steps[index].manner});
    fill(slot, steps[index], steps.size() == 1, rehearsal, random);
    const bool is_last = index + 1 == steps.size();
    const auto& roles = steps[index].roles;
    if (slot.manner.level < 0 && (roles.empty() || roles.front().leaves_legs_free())) {
      slot.takes.push_back(low_stance(slot, rehearsal, random));
    } else if (roles.empty() || roles.front().span() != Span::kHeld) {
      continue;
    } else if (is_last && rehearsal.beats == nullptr) {
      // With no dance to go back to, the last pose is kept.
      for (Take& take : slot.takes) take.to += roles.front().deed().seconds ? 0 : kShortestHold;
    } else {
      const bool is_followed = !is_last && !steps[index + 1].roles.empty();
      get_up(slot, is_followed ? steps[index + 1].roles.front().first_pose(random) : standing_pose());
    }
  }
  return slots;
}

}  // namespace terpsi

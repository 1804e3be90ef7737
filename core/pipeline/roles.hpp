#pragma once

#include <deque>

#include "core/pipeline/rehearsal.hpp"

namespace terpsi {

/// A deed, and the motions that an actor has made for it.
class Role {
 public:
  /// `rehearsal` must outlive it.
  Role(Deed deed, const Rehearsal& rehearsal);

  [[nodiscard]] const Deed& deed() const { return deed_; }
  /// How it is laid out. Whatever is counted is done once for each count.
  [[nodiscard]] Span span() const { return deed_.times > 1 ? Span::kOnce : made_as_; }
  [[nodiscard]] int times() const { return std::max(1, deed_.times); }
  [[nodiscard]] bool leaves_legs_free() const { return sketch_.leaves_legs_free; }
  /// Whether it is a counted pose of the arms or head. Those are made with no way in, so fades must part
  /// them.
  [[nodiscard]] bool is_struck_anew() const {
    return made_as_ == Span::kHeld && times() > 1 && leaves_legs_free();
  }
  /// Of one go.
  [[nodiscard]] double seconds() const;

  /// One go. A few are made, so that repeats differ.
  const Motion& draw(int go, Random& random);
  /// From now on each go is fitted_to_beat(), so that a run of them keeps time throughout. A turn is not.
  void keep_time(double beat);
  Motion going_on(double seconds, Random& random) const;
  Pose first_pose(Random& random) { return draw(0, random).poses.front(); }

  /// Radians of yaw(): the turn of `motion`, if it is meant and not just a swing of the body.
  [[nodiscard]] float lasting_turn(const Motion& motion) const;
  /// Whether it is short, and ends about where and how it began.
  bool bears_repeating(Random& random);

 private:
  Deed deed_;
  const Rehearsal* rehearsal_;
  ActionSketch sketch_;
  Span made_as_;
  std::deque<Motion> draws_;
  double beat_ = 0;  // seconds, or 0 to leave the goes as they are
};

}  // namespace terpsi
